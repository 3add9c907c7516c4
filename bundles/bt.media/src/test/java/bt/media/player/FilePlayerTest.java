package bt.media.player;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.audio.AudioSource;
import bt.api.media.MediaKey;
import bt.api.media.Playback.State;
import bt.api.media.Track;
import bt.media.Riff;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Songs run at 1000 Hz and count their frames, so a sample tells its own position in ms. */
class FilePlayerTest {
  @TempDir Path folder;
  private FilePlayer player;

  @AfterEach
  void close() {
    player.close();
  }

  @Test
  void songsJoinWithoutAGapAndSilenceCoversTheDelay() throws IOException {
    player = new FilePlayer(List.of(song("a", 1, 0, 8192), song("b", 1, 8192, 808)));
    player.setDelay(Duration.ofMillis(150));
    assertThat(player.playback().state()).isEqualTo(State.BUFFERING);
    assertThat(pull(9000)).isEqualTo(IntStream.range(0, 9000).boxed().toList());
    assertThat(player.playback().track().orElseThrow().title()).isEqualTo("b");
    assertThat(pull(249)).containsOnly(0);
    assertThat(player.hasFinished()).isFalse();
    pull(1);
    assertThat(player.hasFinished()).isTrue();
    assertThat(player.isPlaying()).isFalse();
  }

  @Test
  void pauseHoldsThePositionAndStopRewinds() throws IOException {
    player = new FilePlayer(List.of(song("a", 1, 0, 5000)));
    pull(1200);
    AtomicInteger changes = new AtomicInteger();
    player.watch(changes::incrementAndGet);
    pull(300);
    assertThat(changes).hasValue(0);
    player.press(MediaKey.PAUSE);
    assertThat(changes).hasValue(1);
    assertThat(player.read(new short[10], 10)).isZero();
    assertThat(player.playback().position()).hasMillis(1500);
    player.press(MediaKey.PLAY);
    assertThat(pull(1)).containsExactly(1500);
    player.press(MediaKey.STOP);
    assertThat(player.playback().state()).isEqualTo(State.STOPPED);
    player.press(MediaKey.PLAY);
    assertThat(pull(1)).containsExactly(0);
  }

  @Test
  void nextAndPreviousWorkAsOnAnyPlayer() throws IOException {
    player = new FilePlayer(List.of(song("a", 1, 0, 5000), song("b", 1, 10_000, 5000)));
    player.press(MediaKey.NEXT);
    assertThat(pull(3500)).startsWith(10_000);
    player.press(MediaKey.PREVIOUS);
    assertThat(pull(1)).containsExactly(10_000);
    player.press(MediaKey.PREVIOUS);
    assertThat(pull(1)).containsExactly(0);
    player.press(MediaKey.NEXT);
    player.press(MediaKey.NEXT);
    assertThat(player.hasFinished()).isTrue();
  }

  @Test
  void aHeldKeySeeksUntilItIsReleased() throws IOException {
    player = new FilePlayer(List.of(song("a", 1, 0, 30_000)));
    player.press(MediaKey.FAST_FORWARD);
    assertThat(pull(500)).startsWith(5000);
    player.release(MediaKey.FAST_FORWARD);
    assertThat(pull(2000)).startsWith(10_500).endsWith(12_499);
    player.press(MediaKey.REWIND);
    assertThat(player.playback().position()).hasMillis(7500);
    player.press(MediaKey.REWIND);
    player.press(MediaKey.REWIND);
    assertThat(pull(1)).containsExactly(0);
  }

  @Test
  void audioInANewFormatWaitsUntilThatFormatWasAskedFor() throws IOException {
    player = new FilePlayer(List.of(song("mono", 1, 0, 10), song("stereo", 2, 100, 10)));
    pull(10);
    assertThat(player.read(new short[5], 5)).isZero();
    assertThat(pull(2)).containsExactly(100, 100, 101, 101);
  }

  @Test
  void aFileThatVanishesEndsThePlayingAfterWhatCameBeforeIt() throws IOException {
    List<Song> songs = List.of(song("a", 1, 0, 100), song("b", 1, 0, 100));
    Files.delete(songs.get(1).file());
    player = new FilePlayer(songs);
    assertThat(pull(100)).endsWith(99);
    Await.until("it stops", () -> player.read(new short[1], 1) == 0 && !player.isPlaying());
    assertThatThrownBy(player::hasFinished).hasMessageContaining("b.wav: no such file");
  }

  private Song song(String name, int channels, int first, int frames) throws IOException {
    Path file = Riff.ramp(channels, 1000, first, frames).save(folder.resolve(name + ".wav"));
    return Song.check(file).with(Track.Field.TITLE, name);
  }

  private List<Integer> pull(int frames) {
    return pull(player, frames);
  }

  /** Takes exactly so many frames, as the stack would. */
  static List<Integer> pull(AudioSource source, int frames) {
    List<Integer> heard = new ArrayList<>();
    AtomicInteger left = new AtomicInteger(frames);
    Await.until(
        frames + " frames are read",
        () -> {
          int channels = source.format().channels();
          short[] samples = new short[left.get() * channels];
          int count = source.read(samples, left.get());
          IntStream.range(0, count * channels).forEach(i -> heard.add((int) samples[i]));
          return left.addAndGet(-count) == 0;
        });
    return heard;
  }
}
