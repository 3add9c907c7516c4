package bt.media.player;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plays songs one after another. Its only clock is the audio that the stack takes from it. */
final class FilePlayer implements AudioSource, MediaSession, AutoCloseable {
  private static final Duration SEEK_STEP = Duration.ofSeconds(5);
  private static final Duration SEEK_REPEAT = Duration.ofMillis(500);

  /** A held key whose release was lost stops after this many steps. */
  private static final int MAX_SEEK_REPEATS = 10;

  /** Further into a song than this, "previous" goes to its start. */
  private static final Duration RESTART_AFTER = Duration.ofSeconds(3);

  /** Enough silence to push the last audio out of an encoder's unfinished packet. */
  private static final Duration FLUSH = Duration.ofMillis(100);

  /** What watchers hear of. {@code jumps} counts each change of song or leap of position. */
  private record Stamp(State state, long jumps) {}

  private final List<Song> songs;
  private final ReadAhead audio;
  private final Watchers watchers = new Watchers();
  private State state = State.BUFFERING;
  private int index;
  private long frame;
  private long jumps;
  private PcmFormat announced;
  private Duration delay = Duration.ZERO;
  private long silenceGiven;
  private Duration heldStep = Duration.ZERO;
  private int repeatsLeft;
  private long frameOfLastJump;
  private boolean started;
  private boolean finished;
  private @Nullable IOException failure;

  FilePlayer(List<Song> songs) {
    this.songs = List.copyOf(songs);
    announced = songs.get(0).format();
    audio = ReadAhead.start(this.songs);
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  @Override
  public synchronized PcmFormat format() {
    ReadAhead.Block block = audio.peek();
    announced = songs.get(block == null ? index : block.song()).format();
    return announced;
  }

  @Override
  public synchronized boolean isPlaying() {
    return state == State.PLAYING || state == State.BUFFERING;
  }

  @Override
  public int read(short[] samples, int frames) {
    int copied;
    boolean changed;
    synchronized (this) {
      Stamp before = stamp();
      copied = isPlaying() ? take(samples, frames) : 0;
      changed = !stamp().equals(before);
    }
    if (changed) {
      watchers.changed();
    }
    return copied;
  }

  @Override
  public synchronized Playback playback() {
    return new Playback(song().track(), state, position());
  }

  @Override
  public void press(MediaKey key) {
    change(() -> obey(key));
  }

  @Override
  public synchronized void release(MediaKey key) {
    repeatsLeft = 0;
  }

  /** Sets how long audio takes to be heard: so much silence follows the last song. */
  synchronized void setDelay(Duration routeDelay) {
    delay = routeDelay;
  }

  /** Whether any audio has been taken yet. */
  synchronized boolean hasStarted() {
    return started;
  }

  /** Whether the last song has been heard or skipped. Throws what ended the playing early. */
  synchronized boolean hasFinished() throws IOException {
    if (failure != null) {
      throw failure;
    }
    return finished;
  }

  /** Ends the playing for good, for the given reason. */
  void abort(String reason) {
    change(() -> end(new IOException(reason)));
  }

  @Override
  public void close() {
    change(() -> end(null));
  }

  private void change(Runnable action) {
    boolean changed;
    synchronized (this) {
      Stamp before = stamp();
      if (!finished) {
        action.run();
      }
      changed = !stamp().equals(before);
    }
    if (changed) {
      watchers.changed();
    }
  }

  private int take(short[] samples, int frames) {
    int channels = announced.channels();
    int done = 0;
    ReadAhead.Block block = audio.peek();
    // Audio in a new format waits until the caller has asked for that format.
    while (done < frames && block != null && songs.get(block.song()).format().equals(announced)) {
      if (block.song() != index) {
        moveTo(block.song(), 0);
      }
      int count = Math.min(frames - done, block.samples().remaining() / channels);
      block.samples().get(samples, done * channels, count * channels);
      done += count;
      frame += count;
      state = State.PLAYING;
      started = true;
      block = audio.peek();
    }
    if (audio.isAtEnd()) {
      return done + addSilence(samples, done, frames);
    }
    if (repeatsLeft > 0 && frame - frameOfLastJump >= song().format().framesIn(SEEK_REPEAT)) {
      repeatsLeft--;
      seekBy(heldStep);
    }
    audio.failure().ifPresent(this::end);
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
      end(null);
    }
    return count;
  }

  private void obey(MediaKey key) {
    repeatsLeft = 0;
    switch (key) {
      case PLAY -> state = isPlaying() ? state : State.BUFFERING;
      case PAUSE -> state = isPlaying() ? State.PAUSED : state;
      case STOP -> {
        state = State.STOPPED;
        jumpTo(index, 0);
      }
      case NEXT -> jumpTo(index + 1, 0);
      case PREVIOUS ->
          jumpTo(position().compareTo(RESTART_AFTER) > 0 ? index : Math.max(0, index - 1), 0);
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
    long target = Math.max(0, frame + song().format().framesIn(step));
    if (target < song().frames()) {
      jumpTo(index, target);
    } else {
      repeatsLeft = 0;
      jumpTo(index + 1, 0);
    }
  }

  private void jumpTo(int song, long target) {
    if (song == songs.size()) {
      end(null);
    } else {
      audio.jumpTo(song, target);
      moveTo(song, target);
    }
  }

  private void moveTo(int song, long target) {
    index = song;
    frame = target;
    frameOfLastJump = target;
    silenceGiven = 0;
    jumps++;
  }

  private void end(@Nullable IOException cause) {
    finished = true;
    failure = cause;
    state = State.STOPPED;
    jumps++;
    audio.close();
  }

  private Song song() {
    return songs.get(index);
  }

  private Duration position() {
    return song().format().durationOf(frame);
  }

  private Stamp stamp() {
    return new Stamp(state, jumps);
  }
}
