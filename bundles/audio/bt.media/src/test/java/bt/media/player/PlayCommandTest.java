package bt.media.player;

import static bt.media.player.FilePlayerTest.pull;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioSource;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.media.DisplayLayer;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import bt.media.FakeSound;
import bt.media.FakeUser;
import bt.media.Riff;
import bt.media.song.Ffmpeg;
import bt.testkit.Await;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.ParameterException;

class PlayCommandTest {
  private static final AudioOutput.Route ROUTE =
      FakeUser.stub(
          AudioOutput.Route.class, Map.of("device", FakeUser.CAR, "delay", Duration.ofMillis(200)));

  @TempDir Path folder;
  private FakeUser user;
  private final Output output = new Output();

  @BeforeEach
  void connect() throws IOException {
    user = new FakeUser(folder);
    user.services.addAll(List.of(output, new Chorus()));
    Riff.ramp(1, 1000, 0, 3000).save(folder.resolve("song.wav"));
  }

  @Test
  void reportsEachHeardLinePauseAndResumeAndReturnsWhenTheEndIsHeard() throws IOException {
    Files.writeString(folder.resolve("SONG.LRC"), "");
    CompletableFuture<Void> play = play("song.wav");
    FilePlayer player = user.awaitService(FilePlayer.class);
    pull(player, 1200);
    awaitNotes(2);
    player.press(MediaKey.PAUSE);
    awaitNotes(3);
    player.press(MediaKey.PLAY);
    awaitNotes(4);
    pull(player, 1000);
    awaitNotes(5);
    pull(player, 800 + 200);
    assertThat(play).isNotDone();
    pull(player, 100);
    Await.result(play);
    assertThat(user.notes)
        .containsExactly(
            "playing From LRC on Car",
            "[0:01] la",
            "paused at 0:01",
            "resumed at 0:01",
            "[0:02] la");
  }

  @Test
  void aTerminalGetsOneChangingLine() throws IOException {
    user.terminal = true;
    Riff.ramp(1, 1000, 0, 3000).info(UTF_8, "INAM", "From WAV").save(folder.resolve("song.wav"));
    play("song.wav", "--lyrics", "words.lrc");
    pull(user.awaitService(FilePlayer.class), 1500);
    Await.until("progress shows", () -> user.progress.contains("0:01 / 0:03  la"));
    assertThat(user.notes).containsExactly("playing From WAV on Car");
    user.interrupt();
  }

  @Test
  void everyFileIsCheckedBeforeAnythingPlays() {
    assertThatThrownBy(() -> Await.result(play("song.wav", "gone.wav")))
        .hasMessageContaining("gone.wav: no such file");
    assertThat(user.services(AudioSource.class)).isEmpty();
  }

  @Test
  void badNamedLyricsAreAnErrorAndBadFoundOnesAWarning() throws IOException {
    assertThatThrownBy(() -> Await.result(play("song.wav", "--lyrics", "bad.lrc")))
        .hasMessage("bad lyrics");
    Files.copy(folder.resolve("song.wav"), folder.resolve("bad.wav"));
    Files.writeString(folder.resolve("bad.lrc"), "");
    play("bad.wav");
    awaitNotes(2);
    assertThat(user.notes)
        .containsExactly("warning: playing without lyrics: bad lyrics", "playing bad on Car");
    user.interrupt();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "song.wav song.wav --lyrics a.lrc",
        "song.wav --encoding klingon",
        "- song.wav",
        "- --repeat",
        "--shuffle",
        "song.wav --sound-device",
        "song.wav --rate 8000",
        "- --rate 5",
        "- --channels 3",
        "song.wav --repeat --repeat-one"
      })
  void refusesWrongUsage(String arguments) {
    assertThatThrownBy(() -> Await.result(play(arguments.split(" ", -1))))
        .hasCauseInstanceOf(ParameterException.class);
  }

  @Test
  void saysWhenNoDeviceIsConnected() {
    output.route = null;
    assertThatThrownBy(() -> user.outwait(play("song.wav")))
        .hasMessageContaining("no audio device is connected");
  }

  @Test
  void waitsForADeviceThatIsConnectingAndSaysWhenItLeaves() {
    output.route = null;
    CompletableFuture<Void> play = play("song.wav");
    Await.until("it has looked", () -> output.looks.get() > 0);
    output.route = ROUTE;
    awaitNotes(1);
    output.route = null;
    user.connected = false;
    assertThatThrownBy(() -> Await.result(play)).hasMessageContaining("Car disconnected");
  }

  @Test
  void ridesOutAShortAbsenceOfTheOutputButNotALongOne() {
    RouteWatch watch = new RouteWatch(user, user.nanos::get);
    assertThat(watch.route()).isPresent();
    user.services.remove(output);
    user.nanos.addAndGet(Duration.ofSeconds(4).toNanos());
    assertThat(watch.route()).isEmpty();
    user.nanos.addAndGet(Duration.ofSeconds(2).toNanos());
    assertThatThrownBy(watch::route).hasMessageContaining("a2dp-source is not running");
  }

  @Test
  void givesUpOnADeviceThatTakesNoAudio() {
    assertThatThrownBy(() -> user.outwait(play("song.wav"))).hasMessageContaining("took no audio");
  }

  @Test
  void aSecondPlayTakesOver() {
    CompletableFuture<Void> first = play("song.wav");
    user.awaitService(FilePlayer.class);
    play("song.wav");
    assertThatThrownBy(() -> Await.result(first)).hasMessageContaining("taken over");
    user.interrupt();
  }

  @Test
  void aFolderPlaysInNaturalOrderAndSaysWhatIsSkipped() throws IOException {
    Path album = Files.createDirectories(folder.resolve("album/Disc 2")).getParent();
    Riff.ramp(1, 1000, 100, 2).save(album.resolve("2 two.wav"));
    Riff.ramp(1, 1000, 200, 2).save(album.resolve("10 ten.WAV"));
    Riff.ramp(1, 1000, 300, 2).save(album.resolve("Disc 2/1.wav"));
    for (String name : List.of("1 broken.wav", "3.mp3", "cover.jpg", "._2 two.wav", "2 two.lrc")) {
      Files.writeString(album.resolve(name), name.contains("broken") ? "" : "not a song at all");
    }
    CompletableFuture<Void> play = play("album");
    FilePlayer player = user.awaitService(FilePlayer.class);
    assertThat(pull(player, 6)).containsExactly(100, 101, 200, 201, 300, 301);
    assertThat(player.queue())
        .extracting(item -> item.track().title())
        .containsExactly("From LRC", "10 ten", "1");
    drain(player, play);
    assertThat(user.notes)
        .contains("skipped, as hidden or not sound files: ._2 two.wav, cover.jpg")
        .anyMatch(note -> note.matches("skipped: .*1 broken.wav: it is empty"))
        .anyMatch(note -> note.matches("skipped: .*3.mp3: .*need ffmpeg.*not installed.*"));
  }

  @Test
  void aFolderWithNothingToPlayFails() throws IOException {
    Path album = Files.createDirectory(folder.resolve("album"));
    assertThatThrownBy(() -> Await.result(play("album")))
        .hasMessageContaining("holds no sound files");
    Files.createFile(album.resolve("1.wav"));
    Files.createFile(album.resolve("2.wav"));
    assertThatThrownBy(() -> Await.result(play("album", "--repeat")))
        .hasMessageContaining("none of the files");
  }

  @Test
  void saysAtOnceThatANamedFileNeedsFfmpeg() throws IOException {
    Files.writeString(folder.resolve("song.mp3"), "not a song at all");
    assertThatThrownBy(() -> Await.result(play("song.wav", "song.mp3")))
        .hasMessageContainingAll("song.mp3: it is not a WAV file", "need ffmpeg", "not installed");
  }

  @Test
  void theOptionsSetTheMode() {
    play("song.wav", "--repeat", "--shuffle");
    assertThat(user.awaitService(FilePlayer.class).mode())
        .contains(new PlayMode(PlayMode.Repeat.ALL, true));
    user.interrupt();
  }

  @Test
  void rawInputNeedsNoRightToFilesAndIgnoresKeysThatWouldSeek() {
    user.mayOpenFiles = false;
    assertThatThrownBy(() -> Await.result(play("song.wav"))).hasMessage("no right to open files");
    assertThatThrownBy(() -> Await.result(play("-", "--lyrics", "a.lrc")))
        .hasMessage("no right to open files");
    user.input = new ByteArrayInputStream(new byte[] {1, 0, 2, 1, -1, -1, 9});
    CompletableFuture<Void> play = play("-", "--rate", "8000", "--channels", "1");
    FilePlayer player = user.awaitService(FilePlayer.class);
    assertThat(player.format()).isEqualTo(new PcmFormat(8000, 1));
    assertThat(pull(player, 1)).containsExactly(1);
    player.press(MediaKey.PREVIOUS);
    player.press(MediaKey.FAST_FORWARD);
    player.setMode(new PlayMode(PlayMode.Repeat.ONE, false));
    assertThat(pull(player, 3)).containsExactly(258, -1, 0);
    assertThat(player.mode()).isEmpty();
    drain(player, play);
  }

  @Test
  void aWavStreamOfUnknownLengthPlaysAsItArrives() throws IOException {
    Path head =
        Riff.of(1, 1, 1000, 16)
            .info(UTF_8, "INAM", "Live")
            .chunk("data", -1, new byte[40])
            .save(folder.resolve("head"));
    PipedOutputStream pipe = new PipedOutputStream();
    user.input = new PipedInputStream(pipe);
    pipe.write(Files.readAllBytes(head));
    CompletableFuture<Void> play = play("-");
    FilePlayer player = user.awaitService(FilePlayer.class);
    assertThat(pull(player, 20)).containsOnly(0);
    assertThat(player.playback().track()).contains(Track.titled("Live"));
    pipe.write(new byte[] {7, 0});
    pipe.close();
    assertThat(pull(player, 1)).containsExactly(7);
    drain(player, play);
  }

  @Test
  void inputThatIsNoWavAsksForTheRate() {
    user.input = new ByteArrayInputStream(new byte[100]);
    assertThatThrownBy(() -> Await.result(play("-"))).hasMessageContaining("give --rate");
  }

  private static void drain(FilePlayer player, CompletableFuture<Void> play) {
    Await.until("the play ends", () -> player.read(new short[2000], 1000) == 0 && play.isDone());
    Await.result(play);
  }

  private CompletableFuture<Void> play(String... arguments) {
    return user.start(new PlayCommand(user.nanos::get, new Ffmpeg(""), FakeSound::new), arguments);
  }

  private void awaitNotes(int count) {
    Await.until(count + " notes are written", () -> user.notes.size() >= count);
  }

  private static final class Output implements AudioOutput {
    final AtomicInteger looks = new AtomicInteger();
    volatile Route route = ROUTE;

    @Override
    public List<Route> routes() {
      return active().stream().toList();
    }

    @Override
    public CompletableFuture<Void> activate(Address device) {
      throw new AssertionError("not expected");
    }

    @Override
    public CompletableFuture<Route> prefer(Address device, CodecPreference preference) {
      throw new AssertionError("not expected");
    }

    @Override
    public Optional<Route> active() {
      Optional<Route> active = Optional.ofNullable(route);
      looks.incrementAndGet();
      return active;
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }

  /** Sings "la" anew at every full second. */
  private static final class Chorus implements DisplayLayer {
    @Override
    public View show(Track track, Duration heard, Optional<Address> device, Settings settings) {
      if (track.get(Field.LYRICS_FILE).isEmpty()) {
        return new View(track, Optional.empty());
      }
      long second = Math.min(2, heard.toSeconds());
      String title = second >= 1 ? "la" : track.title().isEmpty() ? "From LRC" : track.title();
      return new View(
          track.with(Field.TITLE, title), Optional.of(Duration.ofSeconds(second + 1).minus(heard)));
    }

    @Override
    public CompletableFuture<Void> prepare(Track track) {
      return track.get(Field.LYRICS_FILE).endsWith("bad.lrc")
          ? failedFuture(new IOException("bad lyrics"))
          : completedFuture(null);
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }
}
