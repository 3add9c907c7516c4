package bt.media.player;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.audio.AudioSource;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.PlayMode.Repeat;
import bt.api.media.Playback.State;
import bt.api.media.QueueItem;
import bt.media.Riff;
import bt.media.song.Ffmpeg;
import bt.media.song.Song;
import bt.media.song.Songs;
import bt.media.wav.Decoder;
import bt.testkit.Await;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Songs run at 1000 Hz and count their frames, so a sample tells its own position in ms. */
class FilePlayerTest {
  @TempDir Path folder;
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private final AtomicInteger checks = new AtomicInteger();
  private final AtomicInteger open = new AtomicInteger();
  private FilePlayer player;

  @AfterEach
  void close() {
    player.close();
  }

  @Test
  void songsJoinWithoutAGapAndSilenceCoversTheDelay() throws Exception {
    play(song("a", 1, 0, 8192), song("b", 1, 8192, 808));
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
  void pauseHoldsThePositionAndStopRewinds() throws Exception {
    play(song("a", 1, 0, 5000));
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
  void nextAndPreviousWorkAsOnAnyPlayer() throws Exception {
    play(song("a", 1, 0, 5000), song("b", 1, 10_000, 5000));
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
  void aHeldKeySeeksUntilItIsReleased() throws Exception {
    play(song("a", 1, 0, 30_000));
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
  void audioInANewFormatWaitsUntilThatFormatWasAskedFor() throws Exception {
    play(song("mono", 1, 0, 10), song("stereo", 2, 100, 10));
    pull(10);
    assertThat(player.read(new short[5], 5)).isZero();
    assertThat(pull(2)).containsExactly(100, 100, 101, 101);
  }

  @Test
  void aNamedFileThatHasVanishedIsSkippedAndFailsThePlayAtItsEnd() throws Exception {
    play(song("a", 1, 0, 2), folder.resolve("b.wav"), song("c", 1, 7, 2));
    assertThat(pull(4)).containsExactly(0, 1, 7, 8);
    Await.until("it stops", () -> player.read(new short[100], 100) == 0 && !player.isPlaying());
    assertThatThrownBy(player::hasFinished).hasMessageContaining("b.wav: no such file");
    Await.until("it warns", () -> !warnings.isEmpty());
    assertThat(warnings).singleElement().asString().contains("skipped", "b.wav");
    assertThat(player.queue()).extracting(QueueItem::id).containsExactly(1L, 3L);
  }

  @Test
  void anItemOfTheQueuePlaysEvenFromAPause() throws Exception {
    play(song("a", 1, 0, 50), song("b", 1, 100, 50), song("c", 1, 200, 50));
    assertThat(player.queue())
        .extracting(item -> item.track().title())
        .containsExactly("a", "b", "c");
    player.press(MediaKey.PAUSE);
    player.playItem(4);
    assertThat(player.isPlaying()).isFalse();
    player.playItem(3);
    assertThat(player.currentItem()).hasValue(3);
    assertThat(pull(1)).containsExactly(200);
    player.press(MediaKey.PREVIOUS);
    assertThat(player.currentItem()).hasValue(2);
  }

  @Test
  void aChangeOfRepeatAppliesAtTheSongsEndThoughMoreWasReadAhead() throws Exception {
    play(song("a", 1, 10, 2), song("b", 1, 20, 2));
    assertThat(pull(1)).containsExactly(10);
    Await.until("all is read", () -> checks.get() == 2 && open.get() == 0);
    AtomicInteger changes = new AtomicInteger();
    player.watch(changes::incrementAndGet);
    player.setMode(new PlayMode(Repeat.ONE, false));
    assertThat(changes).hasPositiveValue();
    assertThat(pull(4)).containsExactly(11, 10, 11, 10);
    player.setMode(new PlayMode(Repeat.ALL, false));
    assertThat(pull(6)).containsExactly(11, 20, 21, 10, 11, 20);
    player.press(MediaKey.NEXT);
    assertThat(pull(1)).containsExactly(10);
    player.press(MediaKey.PREVIOUS);
    assertThat(pull(1)).containsExactly(20);
    player.setMode(PlayMode.IN_ORDER);
    assertThat(pull(2)).containsExactly(21, 0);
  }

  @Test
  void aShufflePlaysEveryOtherSongOnceInTheOrderThatItLists() throws Exception {
    Path[] songs = new Path[8];
    for (int i = 0; i < songs.length; i++) {
      songs[i] = song("s" + i, 1, i + 1, 1);
    }
    play(songs);
    player.playItem(5);
    player.setMode(new PlayMode(Repeat.OFF, true));
    List<Integer> listed = player.queue().stream().map(item -> (int) item.id()).toList();
    assertThat(listed).startsWith(5).containsExactlyInAnyOrder(1, 2, 3, 4, 5, 6, 7, 8);
    assertThat(listed.subList(1, 8)).isNotEqualTo(List.of(1, 2, 3, 4, 6, 7, 8));
    assertThat(pull(8)).isEqualTo(listed);
    player.setMode(PlayMode.IN_ORDER);
    assertThat(player.queue()).extracting(QueueItem::id).isSorted();
  }

  @Test
  void aLongQueueLooksOnlySoFarAheadAndHoldsOneFileOpen() throws Exception {
    play(Collections.nCopies(5000, song("long", 1, 0, 200_000)).toArray(Path[]::new));
    assertThat(pull(2)).containsExactly(0, 1);
    Await.until(
        "tags are listed",
        () -> player.queue().get(PlayQueue.LOOK_AHEAD).track().duration().isPresent());
    assertThat(checks).hasValue(1 + PlayQueue.LOOK_AHEAD);
    assertThat(open).hasValue(1);
    assertThat(player.queue()).hasSize(5000);
    player.playItem(5000);
    assertThat(pull(1)).containsExactly(0);
    player.close();
    Await.until("the file is closed", () -> open.get() == 0);
  }

  @Test
  void aPlayingSongMakesNoGarbage() throws Exception {
    play(song("long", 2, 0, 1_000_000));
    drain(300_000);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long[] ids =
        Thread.getAllStackTraces().keySet().stream()
            .filter(t -> t == Thread.currentThread() || t.getName().equals("bt-file-player"))
            .mapToLong(Thread::getId)
            .toArray();
    long before = LongStream.of(threads.getThreadAllocatedBytes(ids)).sum();
    drain(500_000);
    long made = LongStream.of(threads.getThreadAllocatedBytes(ids)).sum() - before;
    // The audio is 2 MB. The reader may still add the last blocks to its stock.
    assertThat(made).isLessThan(600_000);
  }

  private void drain(int frames) {
    short[] samples = new short[200];
    for (int left = frames; left > 0 && player.isPlaying(); Thread.onSpinWait()) {
      left -= player.read(samples, 100);
    }
  }

  private Path song(String name, int channels, int first, int frames) throws IOException {
    return Riff.ramp(channels, 1000, first, frames).save(folder.resolve(name + ".wav"));
  }

  private void play(Path... files) throws Exception {
    Entry.Loader loader = new CountingLoader();
    List<Entry> entries =
        IntStream.range(0, files.length)
            .mapToObj(i -> new Entry(i + 1L, files[i], true, loader))
            .toList();
    player =
        FilePlayer.start(new PlayQueue(entries, PlayMode.IN_ORDER, new Random(1), warnings::add));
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

  private final class CountingLoader implements Entry.Loader {
    @Override
    public Song check(Path file) throws IOException {
      checks.incrementAndGet();
      return new Songs(new Ffmpeg("")).check(file);
    }

    @Override
    public Song prepare(Path file, Song song) {
      return new Song(
          song.track(), song.format(), frame -> counted(song.audio().openAt(frame)), false);
    }

    private Decoder counted(Decoder decoder) {
      open.incrementAndGet();
      return new Decoder() {
        @Override
        public int read(short[] samples, int frames) throws IOException {
          return decoder.read(samples, frames);
        }

        @Override
        public void close() throws IOException {
          open.decrementAndGet();
          decoder.close();
        }
      };
    }
  }
}
