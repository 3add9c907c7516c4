package bt.media.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.adapter.ProfileStatus;
import bt.api.audio.AudioFiles;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.media.FakeSound;
import bt.media.FakeUser;
import bt.media.wav.WavFiles;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.ParameterException;

class RecordCommandTest {
  private static final PcmFormat SLOW = new PcmFormat(10, 1);

  @TempDir Path folder;
  private final FakeSound sound = new FakeSound();
  private FakeUser user;
  private Path file;

  @BeforeEach
  void makeAnOlderFile() throws IOException {
    user = new FakeUser(folder);
    file = Files.writeString(folder.resolve("out.wav"), "precious");
  }

  @Test
  void savesExactlyTheSecondsAskedForFromTheFirstDevice() throws IOException {
    CompletableFuture<Void> command = startRecord("out.wav", "--seconds", "0.5");
    stream(1, 2, 3);
    user.awaitService(AudioSink.class).write(new Address(7), SLOW, new short[] {9});
    stream(4, 5, 6);
    Await.result(command);
    assertThat(saved()).containsExactly(1, 2, 3, 4, 5);
    assertThat(user.out).containsExactly("saved 0.5 s from Car (10 Hz mono) to " + file);
  }

  @Test
  void anInterruptKeepsAllThatArrived() throws IOException {
    CompletableFuture<Void> command = startRecord("out.wav", "--json");
    stream(1, 2, 3);
    user.interrupt();
    Await.result(command);
    assertThat(saved()).containsExactly(1, 2, 3);
    assertThat(user.out)
        .containsExactly(
            Map.of("file", file.toString(), "address", "00:11:22:33:44:55", "duration_ms", 300L));
  }

  @Test
  void endsWhenTheDeviceDisconnects() throws IOException {
    CompletableFuture<Void> command = startRecord("out.wav");
    stream(1, 2);
    user.connected = false;
    Await.result(command);
    assertThat(saved()).containsExactly(1, 2);
    assertThat(user.notes).contains("Car disconnected");
  }

  @Test
  void endsWhenTheFormatChanges() throws IOException {
    CompletableFuture<Void> command = startRecord("out.wav");
    stream(1);
    user.awaitService(AudioSink.class).write(FakeUser.CAR, PcmFormat.CD, new short[] {2, 2});
    Await.result(command);
    assertThat(saved()).containsExactly(1);
    assertThat(user.notes).anyMatch(note -> note.contains("changed its audio format"));
  }

  @Test
  void anOlderFileSurvivesWhenNothingArrives() {
    assertThatThrownBy(() -> user.outwait(startRecord("out.wav", "--seconds", "1")))
        .hasMessageContaining("no audio arrived");
    assertThat(file).hasContent("precious");
  }

  @Test
  void saysAtOnceWhatWouldKeepItFromRecording() {
    assertThatThrownBy(() -> Await.result(startRecord("nowhere/out.wav")))
        .hasMessageContaining("there is no folder");
    user.sink = ProfileStatus.State.STOPPED;
    assertThatThrownBy(() -> Await.result(startRecord("out.wav")))
        .hasMessageContaining("a2dp-sink is not running");
  }

  @Test
  void standardOutputGetsTheAudioAsItComesAndNothingElse() {
    user.mayOpenFiles = false;
    CompletableFuture<Void> command = startRecord("-", "--seconds", "0.3");
    stream(1, 2);
    Await.until("it is written", () -> user.bytesOut.size() == 48);
    stream(3, 4);
    Await.result(command);
    assertThat(user.bytesOut.toByteArray())
        .isEqualTo(
            Hex.bytes(
                "52494646 F7FFFFFF 57415645 666D7420 10000000 0100 0100 0A000000 14000000 0200 1000"
                    + "64617461 D3FFFFFF 0100 0200 0300"));
    assertThat(user.out).isEmpty();
    assertThat(user.notes).contains("saved 0.3 s from Car (10 Hz mono) to standard output");
  }

  @Test
  void theSoundDeviceGetsACushionDropsWhatDoesNotFitAndFollowsANewFormat() {
    CompletableFuture<Void> command = startRecord("--sound-device", "--seconds", "0.9");
    AudioSink sink = user.awaitService(AudioSink.class);
    assertThat(sink.delay()).hasMillis(150);
    // At 10 Hz the buffer holds five frames, and the cushion is one.
    stream(1, 2, 3);
    stream(4, 5);
    stream(6);
    Await.until("the buffer is full", () -> sound.written.size() == 5);
    sound.waiting.set(0);
    stream(7);
    sink.write(FakeUser.CAR, new PcmFormat(20, 1), new short[] {8, 9, 10, 11, 12});
    Await.result(command);
    assertThat(sound.written).containsExactly(0, 1, 2, 3, 6, 0, 7, 0, 0, 0, 8, 9, 10, 11);
    assertThat(sound.opened).containsExactly("default 44100", "default 10", "default 20");
    assertThat(sound.openLines).hasValue(0);
    assertThat(user.notes).anyMatch(note -> note.startsWith("warning: 1 packets"));
    assertThat(user.out).containsExactly("played 0.9 s from Car (20 Hz mono) on the sound device");
  }

  @ParameterizedTest
  @ValueSource(strings = {"out.wav", "--sound-device"})
  void aFileAndTheSoundDeviceTakeTheRightToOpenFiles(String argument) {
    user.mayOpenFiles = false;
    assertThatThrownBy(() -> Await.result(startRecord(argument)))
        .hasMessage("no right to open files");
    assertThat(sound.opened).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--json", "- --json", "out.wav --sound-device"})
  void refusesWrongUsage(String arguments) {
    assertThatThrownBy(() -> Await.result(startRecord(arguments.split(" ", -1))))
        .hasCauseInstanceOf(ParameterException.class);
  }

  private CompletableFuture<Void> startRecord(String... arguments) {
    return user.start(new RecordCommand(user.nanos::get, () -> sound), arguments);
  }

  private void stream(int... values) {
    short[] samples = new short[values.length];
    IntStream.range(0, values.length).forEach(i -> samples[i] = (short) values[i]);
    user.awaitService(AudioSink.class).write(FakeUser.CAR, SLOW, samples);
  }

  private List<Integer> saved() throws IOException {
    try (AudioFiles.Input input = new WavFiles().open(file)) {
      short[] samples = new short[100];
      return IntStream.range(0, input.read(samples, 100)).mapToObj(i -> (int) samples[i]).toList();
    }
  }
}
