package bt.media.player;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.audio.PcmFormat;
import bt.api.media.MediaKey;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import bt.api.media.Track;
import bt.media.sound.SoundSystem;
import java.io.IOException;
import java.nio.ShortBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Plays what a sound input hears. What the stack does not take in time is dropped, oldest first.
 */
final class LivePlayer implements Player {
  private static final Track TRACK = Track.titled("Sound input");
  private static final Duration BLOCK = Duration.ofMillis(10);
  private static final int MAX_BLOCKS = 50;

  private final SoundSystem.Input input;
  private final PcmFormat format;
  private final Consumer<String> warnings;
  private final Watchers watchers = new Watchers();
  private final Deque<ShortBuffer> blocks = new ArrayDeque<>();

  /** Audio is kept only while PLAYING, or the wait for the stream would become a lasting delay. */
  private State state = State.BUFFERING;

  private long framesGiven;
  private long framesDropped;
  private boolean started;
  private @Nullable IOException failure;

  private LivePlayer(SoundSystem.Input input, PcmFormat format, Consumer<String> warnings) {
    this.input = input;
    this.format = format;
    this.warnings = warnings;
  }

  static LivePlayer start(
      SoundSystem sound, String name, PcmFormat format, Consumer<String> warnings)
      throws IOException {
    LivePlayer player =
        new LivePlayer(sound.openInput(name, format, BLOCK.multipliedBy(20)), format, warnings);
    Thread thread = new Thread(player::capture, "bt-sound-input");
    thread.setDaemon(true);
    thread.start();
    return player;
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  @Override
  public PcmFormat format() {
    return format;
  }

  @Override
  public boolean isLive() {
    return true;
  }

  @Override
  public synchronized boolean isPlaying() {
    return state == State.PLAYING || state == State.BUFFERING;
  }

  @Override
  public int read(short[] samples, int frames) {
    move(State.BUFFERING, State.PLAYING);
    return take(samples, frames);
  }

  @Override
  public synchronized Playback playback() {
    return new Playback(TRACK, state, format.durationOf(framesGiven));
  }

  @Override
  public void press(MediaKey key) {
    if (key == MediaKey.PLAY) {
      move(State.PAUSED, State.BUFFERING);
    } else if (key == MediaKey.PAUSE || key == MediaKey.STOP) {
      move(State.BUFFERING, State.PAUSED);
      move(State.PLAYING, State.PAUSED);
    }
  }

  @Override
  public synchronized boolean hasStarted() {
    return started;
  }

  @Override
  public synchronized boolean hasFinished() throws IOException {
    if (failure != null) {
      throw failure;
    }
    return false;
  }

  @Override
  public void abort(String reason) {
    synchronized (this) {
      if (state == State.STOPPED) {
        return;
      }
      state = State.STOPPED;
      failure = new IOException(reason);
      blocks.clear();
    }
    watchers.changed();
  }

  @Override
  public void close() {
    abort("stopped");
    input.close();
    Duration dropped = dropped();
    if (!dropped.isZero()) {
      warnings.accept(
          "warning: "
              + dropped.toMillis()
              + " ms of sound came faster than it could be sent, and was dropped");
    }
  }

  private synchronized Duration dropped() {
    return format.durationOf(framesDropped);
  }

  private void move(State from, State to) {
    synchronized (this) {
      if (state != from) {
        return;
      }
      state = to;
      blocks.clear();
    }
    watchers.changed();
  }

  private synchronized int take(short[] samples, int frames) {
    started = true;
    int wanted = frames * format.channels();
    int done = 0;
    while (done < wanted && !blocks.isEmpty()) {
      ShortBuffer block = blocks.getFirst();
      int count = Math.min(wanted - done, block.remaining());
      block.get(samples, done, count);
      done += count;
      if (!block.hasRemaining()) {
        blocks.removeFirst();
      }
    }
    framesGiven += done / format.channels();
    return done / format.channels();
  }

  private void capture() {
    int frames = (int) format.framesIn(BLOCK);
    short[] samples = new short[frames * format.channels()];
    while (input.read(samples, frames) == frames) {
      keep(samples.clone());
    }
    abort("cannot play: the sound device has stopped giving audio");
  }

  private synchronized void keep(short[] samples) {
    if (state == State.PLAYING) {
      blocks.addLast(ShortBuffer.wrap(samples));
      if (blocks.size() > MAX_BLOCKS) {
        framesDropped += blocks.removeFirst().remaining() / format.channels();
      }
    }
  }
}
