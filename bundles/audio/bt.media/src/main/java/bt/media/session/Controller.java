package bt.media.session;

import bt.api.Registration;
import bt.api.media.MediaController;
import bt.api.media.MediaKey;
import bt.api.media.MediaSession;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One session behind a guard, and what it was last seen to do. */
final class Controller implements MediaController {
  private record Snapshot(Playback playback, List<QueueItem> queue, Optional<PlayMode> mode) {}

  private final int id;
  private final MediaSession session;
  private final Consumer<Controller> changed;
  private final Guard guard;

  /** A session is read on the thread that tells of its change, which may hold its lock. */
  private final Guard readings;

  private final Listeners<Runnable> watchers;
  private final Listeners<Callback> callbacks;
  private final AtomicBoolean answers = new AtomicBoolean(true);
  private volatile Registration watch = () -> {};
  private volatile boolean withdrawn;
  private volatile Snapshot told = new Snapshot(Playback.NOTHING, List.of(), Optional.empty());

  Controller(int id, MediaSession session, Executor threads, Consumer<Controller> changed) {
    this.id = id;
    this.session = session;
    this.changed = changed;
    String name = "the media session " + session.getClass().getName();
    guard = new Guard(name, threads);
    readings = new Guard(name, Runnable::run);
    watchers = new Listeners<>("the session watcher", threads);
    callbacks = new Listeners<>("the media callback", threads);
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public Playback playback() {
    return tryPlayback().orElse(Playback.NOTHING);
  }

  @Override
  public void press(MediaKey key) {
    tell(() -> session.press(key));
  }

  @Override
  public void release(MediaKey key) {
    tell(() -> session.release(key));
  }

  @Override
  public String name() {
    return ask(session::name).orElseGet(MediaController.super::name);
  }

  @Override
  public List<QueueItem> queue() {
    return ask(() -> List.copyOf(session.queue())).orElse(List.of());
  }

  @Override
  public OptionalLong currentItem() {
    return ask(session::currentItem).orElse(OptionalLong.empty());
  }

  @Override
  public void playItem(long item) {
    tell(() -> session.playItem(item));
  }

  @Override
  public Optional<PlayMode> mode() {
    return ask(session::mode).flatMap(mode -> mode);
  }

  @Override
  public void setMode(PlayMode mode) {
    tell(() -> session.setMode(mode));
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.add(watcher);
  }

  @Override
  public synchronized Registration addCallback(Callback callback) {
    return withdrawn ? callbacks.add(callback, Callback::destroyed) : callbacks.add(callback);
  }

  /** Watches the session itself, until it is withdrawn. */
  void follow() {
    tell(() -> watch = session.watch(this::refresh));
    tell(this::refresh);
  }

  /** Empty if the session throws or blocks. */
  Optional<Playback> tryPlayback() {
    Optional<Playback> playback = ask(this::wholePlayback);
    setAnswers(playback.isPresent());
    return playback;
  }

  /** Whether it gave its playback when it was last asked. */
  boolean answers() {
    return answers.get() && !withdrawn;
  }

  /** Whether it was playing, or about to, when it last told of a change. */
  boolean isUnderWay() {
    return switch (told.playback().state()) {
      case PLAYING, BUFFERING, FAST_FORWARDING, REWINDING -> answers();
      case STOPPED, PAUSED, ERROR -> false;
    };
  }

  synchronized void withdraw() {
    withdrawn = true;
    guard.tell(() -> watch.close());
    callbacks.tell(Callback::destroyed);
    watchers.tell(Runnable::run);
  }

  private void refresh() {
    readings.tell(
        () -> {
          Optional<Playback> playback = readings.ask(this::wholePlayback);
          answers.set(playback.isPresent() && !guard.isBlocked());
          if (playback.isPresent()) {
            tellChanges(
                new Snapshot(
                    playback.get(),
                    readings.ask(() -> List.copyOf(session.queue())).orElse(List.of()),
                    readings.ask(session::mode).flatMap(mode -> mode)));
          }
          changed.accept(this);
        });
  }

  private synchronized void tellChanges(Snapshot now) {
    if (withdrawn) {
      return;
    }
    Snapshot before = told;
    told = now;
    Playback playback = now.playback();
    if (!now.queue().equals(before.queue())) {
      callbacks.tell(callback -> callback.queueChanged(now.queue()));
    }
    if (!playback.track().equals(before.playback().track())) {
      callbacks.tell(callback -> callback.metadataChanged(playback.track()));
    }
    if (playback.state() != before.playback().state()
        || !playback.position().equals(before.playback().position())) {
      callbacks.tell(callback -> callback.playbackChanged(playback));
    }
    if (!now.mode().equals(before.mode())) {
      now.mode().ifPresent(mode -> callbacks.tell(callback -> callback.modeChanged(mode)));
    }
    watchers.tell(Runnable::run);
  }

  private void setAnswers(boolean now) {
    if (answers.getAndSet(now) != now) {
      changed.accept(this);
      // Behind a call that blocks, this finds the session again as soon as that returns.
      tell(this::refresh);
    }
  }

  /** A null in it would otherwise fail whoever reads it. */
  private Playback wholePlayback() {
    Playback playback = session.playback();
    return new Playback(
        Objects.requireNonNull(playback.track()),
        Objects.requireNonNull(playback.state()),
        Objects.requireNonNull(playback.position()));
  }

  private void tell(Runnable call) {
    if (!withdrawn) {
      guard.tell(call);
    }
  }

  private <T> Optional<T> ask(Supplier<T> call) {
    Optional<T> answer = withdrawn ? Optional.empty() : guard.ask(call);
    if (guard.isBlocked()) {
      setAnswers(false);
    }
    return answer;
  }
}
