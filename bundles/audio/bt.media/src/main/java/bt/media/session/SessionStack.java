package bt.media.session;

import bt.api.Registration;
import bt.api.Watchers;
import bt.api.media.MediaController;
import bt.api.media.MediaSession;
import bt.api.media.MediaSessions;
import bt.api.media.Playback;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/**
 * An adapter's sessions by priority. On top is the last to have started playing or been addressed;
 * then come those that are playing, then the rest, the most recent first. Sessions, listeners and
 * watchers are called outside its lock.
 */
final class SessionStack implements MediaSessions {
  private record Audience(Listener listener, Guard guard) {}

  private final int highestId;
  private final InOrder events = new InOrder();
  private final Watchers watchers = new Watchers();
  private final Watchers addressedWatchers = new Watchers();
  private final List<Audience> audiences = new CopyOnWriteArrayList<>();
  private final Set<Controller> stale = ConcurrentHashMap.newKeySet();

  /** The most recently raised first; those that never were, in the order of their arrival. */
  private final List<Controller> byRecency = new ArrayList<>();

  private final Set<Controller> playing = new HashSet<>();
  private int lastId;

  /** Touched only through {@link #events}. */
  private List<MediaController> announced = List.of();

  SessionStack(int highestId) {
    this.highestId = highestId;
  }

  /** Lets a session compete until the result is closed. */
  Registration add(MediaSession session) {
    Controller controller = enter(session);
    Registration watch = controller.follow(() -> changed(controller));
    changed(controller);
    return () -> {
      if (remove(controller)) {
        watch.close();
        controller.withdraw();
        events.run(() -> announce(controller));
      }
    };
  }

  Registration addListener(Listener listener) {
    Audience audience =
        new Audience(listener, new Guard("the session listener " + listener.getClass().getName()));
    AtomicBoolean open = new AtomicBoolean(true);
    events.run(
        () -> {
          audiences.add(audience);
          if (open.get()) {
            tell(audience);
          } else {
            audiences.remove(audience);
          }
        });
    return () -> {
      open.set(false);
      audiences.remove(audience);
    };
  }

  @Override
  public List<MediaController> active() {
    return List.copyOf(ranked().stream().filter(Controller::answers).toList());
  }

  @Override
  public Optional<MediaController> addressed() {
    // Asking afresh finds out a session that has begun to throw, or has stopped.
    for (Controller controller : ranked()) {
      if (controller.tryPlayback().isPresent()) {
        return Optional.of(controller);
      }
    }
    return Optional.empty();
  }

  @Override
  public boolean address(int id) {
    Optional<Controller> chosen =
        ranked().stream().filter(each -> each.id() == id && each.answers()).findFirst();
    chosen.ifPresent(
        controller -> {
          raise(controller);
          events.run(() -> announce(controller));
        });
    return chosen.isPresent();
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(guarded(watcher));
  }

  /** Hears only of the addressed player's changes, and of another taking its place. */
  Registration watchAddressed(Runnable watcher) {
    return addressedWatchers.watch(guarded(watcher));
  }

  private static Runnable guarded(Runnable watcher) {
    Guard guard = new Guard("a watcher of the media sessions");
    return () -> guard.tell(watcher);
  }

  private void changed(Controller controller) {
    if (stale.add(controller)) {
      events.run(
          () -> {
            stale.remove(controller);
            setPlaying(controller, isUnderWay(controller.refresh()));
            announce(controller);
          });
    }
  }

  private void announce(Controller cause) {
    List<MediaController> before = announced;
    announced = active();
    Optional<MediaController> top = announced.stream().findFirst();
    if (!top.equals(before.stream().findFirst()) || top.equals(Optional.of(cause))) {
      addressedWatchers.changed();
    }
    if (!announced.equals(before)) {
      audiences.forEach(this::tell);
    }
    watchers.changed();
  }

  private void tell(Audience audience) {
    audience.guard().tell(() -> audience.listener().activeSessionsChanged(announced));
  }

  private synchronized Controller enter(MediaSession session) {
    Set<Integer> taken = byRecency.stream().map(Controller::id).collect(Collectors.toSet());
    if (taken.size() == highestId) {
      throw new IllegalStateException("an adapter has at most " + highestId + " media sessions");
    }
    do {
      lastId = lastId % highestId + 1;
    } while (taken.contains(lastId));
    Controller controller = new Controller(lastId, session, events, this::changed);
    byRecency.add(controller);
    return controller;
  }

  private synchronized boolean remove(Controller controller) {
    if (!byRecency.contains(controller)) {
      return false;
    }
    // The top's place goes to whoever is next by rank, which need not be the next most recent.
    ranked().stream().filter(each -> !each.equals(controller)).findFirst().ifPresent(this::raise);
    playing.remove(controller);
    return byRecency.remove(controller);
  }

  private synchronized void setPlaying(Controller controller, boolean now) {
    if (!now) {
      playing.remove(controller);
    } else if (byRecency.contains(controller) && playing.add(controller)) {
      raise(controller);
    }
  }

  private synchronized void raise(Controller controller) {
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

  private static boolean isUnderWay(Playback.State state) {
    return switch (state) {
      case PLAYING, BUFFERING, FAST_FORWARDING, REWINDING -> true;
      case STOPPED, PAUSED, ERROR -> false;
    };
  }
}
