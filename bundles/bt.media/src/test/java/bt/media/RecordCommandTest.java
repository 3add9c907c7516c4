package bt.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.adapter.ProfileStatus;
import bt.api.audio.AudioFiles;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.media.wav.WavFiles;
import bt.testkit.Await;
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

class RecordCommandTest {
  private static final PcmFormat SLOW = new PcmFormat(10, 1);

  @TempDir Path folder;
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

  private CompletableFuture<Void> startRecord(String... arguments) {
    return user.start(new RecordCommand(user.nanos::get), arguments);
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
