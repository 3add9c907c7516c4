package bt.media.session;

import bt.api.Registration;
import bt.api.media.MediaController;
import bt.api.media.MediaSession;
import bt.api.media.MediaSessions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * An adapter's sessions by priority. On top is the last to have started playing or been addressed;
 * then come those that are playing, then the rest, the most recent first. No other bundle is called
 * under its lock.
 */
final class SessionStack implements MediaSessions {
  private final int highestId;
  private final Executor threads;
  private final Listeners<Runnable> watchers;
  private final Listeners<Runnable> addressedWatchers;
  private final Listeners<Listener> listeners;

  /** The most recently raised first; those that never were, in the order of their arrival. */
  private final List<Controller> byRecency = new ArrayList<>();

  private final Set<Controller> playing = new HashSet<>();
  private List<MediaController> announced = List.of();
  private int lastId;

  /** The executor must have a thread for each session and listener that blocks. */
  SessionStack(int highestId, Executor threads) {
    this.highestId = highestId;
    this.threads = threads;
    watchers = new Listeners<>("the session watcher", threads);
    addressedWatchers = new Listeners<>("the session watcher", threads);
    listeners = new Listeners<>("the session listener", threads);
  }

  /** Lets a session compete until the result is closed. */
  Registration add(MediaSession session) {
    Controller controller = enter(session);
    controller.follow();
    return () -> {
      if (remove(controller)) {
        controller.withdraw();
        changed(controller);
      }
    };
  }

  synchronized Registration addListener(Listener listener) {
    return listeners.add(listener, telling(announced));
  }

  @Override
  public List<MediaController> active() {
    return List.copyOf(ranked().stream().filter(Controller::answers).toList());
  }

  @Override
  public Optional<MediaController> addressed() {
    // Asking afresh finds out a session that has begun to throw or block, or has stopped.
    for (Controller controller : ranked()) {
      if (controller.tryPlayback().isPresent()) {
        return Optional.of(controller);
      }
    }
    return Optional.empty();
  }

  @Override
  public synchronized boolean address(int id) {
    for (Controller controller : ranked()) {
      if (controller.id() == id && controller.answers()) {
        raise(controller);
        changed(controller);
        return true;
      }
    }
    return false;
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.add(watcher);
  }

  /** Hears only of the addressed player's changes, and of another taking its place. */
  Registration watchAddressed(Runnable watcher) {
    return addressedWatchers.add(watcher);
  }

  private synchronized void changed(Controller cause) {
    if (!cause.isUnderWay()) {
      playing.remove(cause);
    } else if (playing.add(cause)) {
      raise(cause);
    }
    List<MediaController> before = announced;
    announced = active();
    Optional<MediaController> top = announced.stream().findFirst();
    if (!top.equals(before.stream().findFirst()) || top.equals(Optional.of(cause))) {
      addressedWatchers.tell(Runnable::run);
    }
    if (!announced.equals(before)) {
      listeners.tell(telling(announced));
    }
    watchers.tell(Runnable::run);
  }

  private static Consumer<Listener> telling(List<MediaController> sessions) {
    return listener -> listener.activeSessionsChanged(sessions);
  }

  private synchronized Controller enter(MediaSession session) {
    Set<Integer> taken = byRecency.stream().map(Controller::id).collect(Collectors.toSet());
    if (taken.size() == highestId) {
      throw new IllegalStateException("an adapter has at most " + highestId + " media sessions");
    }
    do {
      lastId = lastId % highestId + 1;
    } while (taken.contains(lastId));
    Controller controller = new Controller(lastId, session, threads, this::changed);
    byRecency.add(controller);
    return controller;
  }

  private synchronized boolean remove(Controller controller) {
    if (!byRecency.contains(controller)) {
      return false;
    }
    // The top's place goes to whoever is next by rank, which need not be the next most recent.
    ranked().stream().filter(each -> !each.equals(controller)).findFirst().ifPresent(this::raise);
    return byRecency.remove(controller);
  }

  private void raise(Controller controller) {
    if (byRecency.remove(controller)) {
      byRecency.add(0, controller);
    }
  }

  private synchronized List<Controller> ranked() {
    List<Controller> ranked = new ArrayList<>(byRecency);
    if (!ranked.isEmpty()) {
      ranked.subList(1, ranked.size()).sort(Comparator.comparing(each -> !playing.contains(each)));
    }
    return ranked;
  }
}
