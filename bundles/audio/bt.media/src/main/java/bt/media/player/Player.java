package bt.media.player;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.audio.AudioSource;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.Playback;
import bt.api.media.Playback.State;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What {@code bt play} publishes and follows. A player's state is guarded by its own lock, and its
 * watchers are called outside that.
 */
abstract class Player implements AudioSource, MediaSession, AutoCloseable {
  final Watchers watchers = new Watchers();
  private State state = State.BUFFERING;
  private boolean changed;
  private boolean started;
  private boolean finished;
  private @Nullable IOException failure;

  /** Copies what audio is ready, and gives the number of frames. Called only while it plays. */
  abstract int take(short[] samples, int frames);

  /** The playback, unless its track is still being read from the file. */
  Optional<Playback> settledPlayback() {
    return Optional.of(playback());
  }

  /** Tells it how long audio takes to be heard. */
  void setDelay(Duration routeDelay) {}

  @Override
  public final String name() {
    return "bt play";
  }

  @Override
  public final Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  @Override
  public final synchronized boolean isPlaying() {
    return state == State.PLAYING || state == State.BUFFERING;
  }

  @Override
  public final int read(short[] samples, int frames) {
    int count;
    synchronized (this) {
      started |= !finished;
      count = isPlaying() ? take(samples, frames) : 0;
    }
    announce();
    return count;
  }

  /** Whether the stack has ever asked it for audio. */
  final synchronized boolean hasStarted() {
    return started;
  }

  /** Whether it has played to its end. Throws what kept it from playing everything. */
  final synchronized boolean hasFinished() throws IOException {
    if (failure != null) {
      throw failure;
    }
    return finished;
  }

  /** Ends the playing for good, for the given reason. */
  final void abort(String reason) {
    change(() -> end(new IOException(reason)));
  }

  @Override
  public void close() {
    change(() -> end(null));
  }

  /** Runs the action under the lock, unless it has finished, and tells the watchers of a change. */
  final void change(Runnable action) {
    synchronized (this) {
      if (!finished) {
        action.run();
      }
    }
    announce();
  }

  private void announce() {
    synchronized (this) {
      if (!changed) {
        return;
      }
      changed = false;
    }
    watchers.changed();
  }

  /** The watchers hear of it once the lock is released. */
  final void markChanged() {
    changed = true;
  }

  final State state() {
    return state;
  }

  final void setState(State next) {
    changed |= next != state;
    state = next;
  }

  /** All that keys can do to a stream, which stop only pauses. */
  final void playOrPause(MediaKey key) {
    if (key == MediaKey.PLAY && !isPlaying()) {
      setState(State.BUFFERING);
    } else if ((key == MediaKey.PAUSE || key == MediaKey.STOP) && isPlaying()) {
      setState(State.PAUSED);
    }
  }

  void end(@Nullable IOException cause) {
    finished = true;
    failure = cause;
    state = State.STOPPED;
    markChanged();
  }
}
