package bt.media.player;

import bt.api.Threads;
import bt.api.audio.PcmFormat;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.QueueItem;
import bt.media.song.Song;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Plays a queue. Its only clock is the audio that the stack takes from it. */
final class FilePlayer extends Player {
  private static final Duration SEEK_STEP = Duration.ofSeconds(5);
  private static final Duration SEEK_REPEAT = Duration.ofMillis(500);

  /** A held key whose release was lost stops after this many steps. */
  private static final int MAX_SEEK_REPEATS = 10;

  /** Further into a song than this, "previous" goes to its start. */
  private static final Duration RESTART_AFTER = Duration.ofSeconds(3);

  /** Enough silence to push the last audio out of an encoder's unfinished packet. */
  private static final Duration FLUSH = Duration.ofMillis(100);

  private final PlayQueue queue;
  private final ReadAhead audio;
  private final List<Thread> workers;

  /** A stream can only go on or pause. */
  private final boolean isStream;

  private ReadAhead.Turn turn;
  private long frame;
  private PcmFormat announced;
  private Duration delay = Duration.ZERO;
  private long silenceGiven;
  private Duration heldStep = Duration.ZERO;
  private int repeatsLeft;

  private FilePlayer(PlayQueue queue, Song first) {
    this.queue = queue;
    announced = first.format();
    isStream = first.isStream();
    audio = new ReadAhead(queue);
    turn = audio.jumpTo(queue.current(), 0);
    workers =
        List.of(
            Threads.named("bt-file-player").newThread(audio),
            Threads.named("bt-tag-reader").newThread(queue::lookAhead));
    queue.watch(watchers::changed);
  }

  /** Blocks until the first song is ready. Fails if there is none. */
  static FilePlayer start(PlayQueue queue) throws IOException, InterruptedException {
    FilePlayer player = new FilePlayer(queue, queue.prepareFirst());
    player.workers.forEach(Thread::start);
    return player;
  }

  @Override
  public synchronized PcmFormat format() {
    ReadAhead.Block block = audio.peek();
    announced = block == null ? announced : block.format();
    return announced;
  }

  @Override
  public synchronized Playback playback() {
    return new Playback(turn.entry().track(), state(), position());
  }

  @Override
  synchronized Optional<Playback> settledPlayback() {
    return turn.entry().isPrepared() ? Optional.of(playback()) : Optional.empty();
  }

  @Override
  public void press(MediaKey key) {
    change(isStream ? () -> playOrPause(key) : () -> obey(key));
  }

  @Override
  public synchronized void release(MediaKey key) {
    repeatsLeft = 0;
  }

  @Override
  public List<QueueItem> queue() {
    return queue.items();
  }

  @Override
  public OptionalLong currentItem() {
    return OptionalLong.of(queue.current().id());
  }

  @Override
  public void playItem(long id) {
    change(() -> queue.find(id).ifPresent(this::play));
  }

  @Override
  public Optional<PlayMode> mode() {
    return isStream ? Optional.empty() : Optional.of(queue.mode());
  }

  @Override
  public void setMode(PlayMode mode) {
    change(
        () -> {
          if (!isStream && !mode.equals(queue.mode())) {
            queue.setMode(mode);
            audio.replanAfter(turn);
            markChanged();
          }
        });
  }

  /** So much silence follows the last song. */
  @Override
  synchronized void setDelay(Duration routeDelay) {
    delay = routeDelay;
  }

  @Override
  int take(short[] samples, int frames) {
    int channels = announced.channels();
    int done = 0;
    ReadAhead.Block block = audio.peek();
    // Audio in a new format waits until the caller has asked for that format.
    while (done < frames && block != null && block.format().equals(announced)) {
      if (!block.turn().equals(turn)) {
        begin(block.turn());
      }
      int count = Math.min(frames - done, block.samples().remaining() / channels);
      block.samples().get(samples, done * channels, count * channels);
      done += count;
      frame += count;
      setState(State.PLAYING);
      block = audio.peek();
    }
    if (audio.isAtEnd()) {
      return done + addSilence(samples, done, frames);
    }
    if (repeatsLeft > 0 && frame - turn.firstFrame() >= announced.framesIn(SEEK_REPEAT)) {
      repeatsLeft--;
      seekBy(heldStep);
    }
    return done;
  }

  /** Keeps the stream going until the end is heard: a device drops what it holds when it stops. */
  private int addSilence(short[] samples, int from, int to) {
    long left = Math.max(0, announced.framesIn(delay.plus(FLUSH)) - silenceGiven);
    int count = (int) Math.min(to - from, left);
    int channels = announced.channels();
    Arrays.fill(samples, from * channels, (from + count) * channels, (short) 0);
    silenceGiven += count;
    if (count == left) {
      endOfQueue();
    }
    return count;
  }

  private void play(Entry entry) {
    if (!isStream) {
      jumpTo(entry, 0);
    }
    obey(MediaKey.PLAY);
  }

  private void obey(MediaKey key) {
    repeatsLeft = 0;
    Entry entry = turn.entry();
    switch (key) {
      case PLAY, PAUSE -> playOrPause(key);
      case STOP -> {
        setState(State.STOPPED);
        jumpTo(entry, 0);
      }
      case NEXT -> skipToNext();
      case PREVIOUS ->
          jumpTo(
              position().compareTo(RESTART_AFTER) > 0 ? entry : queue.previous(entry).orElse(entry),
              0);
      case FAST_FORWARD -> hold(SEEK_STEP);
      case REWIND -> hold(SEEK_STEP.negated());
    }
  }

  private void hold(Duration step) {
    heldStep = step;
    repeatsLeft = MAX_SEEK_REPEATS;
    seekBy(step);
  }

  private void seekBy(Duration step) {
    Song song = turn.entry().song().orElse(null);
    if (song == null) {
      return;
    }
    long target = Math.max(0, frame + song.format().framesIn(step));
    if (target < song.track().duration().map(song.format()::framesIn).orElse(Long.MAX_VALUE)) {
      jumpTo(turn.entry(), target);
    } else {
      repeatsLeft = 0;
      skipToNext();
    }
  }

  private void skipToNext() {
    queue.next(turn.entry()).ifPresentOrElse(entry -> jumpTo(entry, 0), this::endOfQueue);
  }

  private void jumpTo(Entry entry, long target) {
    begin(audio.jumpTo(entry, target));
  }

  private void begin(ReadAhead.Turn next) {
    turn = next;
    frame = next.firstFrame();
    silenceGiven = 0;
    queue.setCurrent(next.entry());
    markChanged();
  }

  private void endOfQueue() {
    end(queue.failure().orElse(null));
  }

  @Override
  void end(@Nullable IOException cause) {
    super.end(cause);
    workers.forEach(Thread::interrupt);
  }

  private Duration position() {
    return turn.entry().song().map(song -> song.format().durationOf(frame)).orElse(Duration.ZERO);
  }
}
