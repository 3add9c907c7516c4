package bt.media.session;

import bt.api.Registration;
import bt.api.Watchers;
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
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * One session behind a guard. Its callbacks and watchers are called through the stack's {@link
 * InOrder}.
 */
final class Controller implements MediaController {
  private record Snapshot(Playback playback, List<QueueItem> queue, Optional<PlayMode> mode) {}

  private record Subscriber(Callback callback, Guard guard) {}

  private final int id;
  private final MediaSession session;
  private final InOrder events;
  private final Consumer<Controller> onHealthChange;
  private final Guard guard;
  private final Watchers watchers = new Watchers();
  private final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();
  private final AtomicBoolean answers = new AtomicBoolean(true);
  private volatile boolean withdrawn;
  private Snapshot told = new Snapshot(Playback.NOTHING, List.of(), Optional.empty());

  Controller(int id, MediaSession session, InOrder events, Consumer<Controller> onHealthChange) {
    this.id = id;
    this.session = session;
    this.events = events;
    this.onHealthChange = onHealthChange;
    guard = new Guard("the media session " + session.getClass().getName());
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
    Guard own = new Guard("a watcher of a media session");
    return watchers.watch(() -> own.tell(watcher));
  }

  @Override
  public Registration addCallback(Callback callback) {
    Subscriber subscriber =
        new Subscriber(callback, new Guard("the media callback " + callback.getClass().getName()));
    subscribers.add(subscriber);
    if (withdrawn) {
      events.run(this::tellDestroyed);
    }
    return () -> subscribers.remove(subscriber);
  }

  /** Watches the session itself, until the result is closed. */
  Registration follow(Runnable watcher) {
    Optional<Registration> watch = guard.ask(() -> session.watch(watcher));
    return () -> watch.ifPresent(registration -> guard.tell(registration::close));
  }

  /** Empty if the session throws. */
  Optional<Playback> tryPlayback() {
    Optional<Playback> playback = ask(() -> whole(session.playback()));
    if (answers.getAndSet(playback.isPresent()) != playback.isPresent()) {
      onHealthChange.accept(this);
    }
    return playback;
  }

  /** Whether it gave its playback when it was last asked. */
  boolean answers() {
    return answers.get() && !withdrawn;
  }

  /** Reads the session and tells the callbacks what has changed. Gives the state that it read. */
  Playback.State refresh() {
    Optional<Playback> answer = tryPlayback();
    Snapshot before = told;
    Snapshot now = new Snapshot(answer.orElse(Playback.NOTHING), queue(), mode());
    if (answer.isEmpty() || withdrawn) {
      return Playback.State.ERROR;
    }
    told = now;
    Playback playback = now.playback();
    if (!now.queue().equals(before.queue())) {
      broadcast(callback -> callback.queueChanged(now.queue()));
    }
    if (!playback.track().equals(before.playback().track())) {
      broadcast(callback -> callback.metadataChanged(playback.track()));
    }
    if (playback.state() != before.playback().state()
        || !playback.position().equals(before.playback().position())) {
      broadcast(callback -> callback.playbackChanged(playback));
    }
    if (!now.mode().equals(before.mode())) {
      now.mode().ifPresent(mode -> broadcast(callback -> callback.modeChanged(mode)));
    }
    watchers.changed();
    return playback.state();
  }

  void withdraw() {
    withdrawn = true;
    events.run(
        () -> {
          tellDestroyed();
          watchers.changed();
        });
  }

  private void tellDestroyed() {
    for (Subscriber subscriber : List.copyOf(subscribers)) {
      subscribers.remove(subscriber);
      subscriber.guard().tell(subscriber.callback()::destroyed);
    }
  }

  private void broadcast(Consumer<Callback> call) {
    subscribers.forEach(each -> each.guard().tell(() -> call.accept(each.callback())));
  }

  /** A null in it would otherwise fail whoever reads it. */
  private static Playback whole(Playback playback) {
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
    return withdrawn ? Optional.empty() : guard.ask(call);
  }
}
