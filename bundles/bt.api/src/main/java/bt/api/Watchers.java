package bt.api;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The watchers of one {@link Watchable}. Safe on any thread. */
public final class Watchers implements Watchable {
  private final List<Runnable> watchers = new CopyOnWriteArrayList<>();

  @Override
  public Registration watch(Runnable watcher) {
    watchers.add(watcher);
    return () -> watchers.remove(watcher);
  }

  /** Tells every watcher. Call it once the new state can be read. */
  public void changed() {
    watchers.forEach(Runnable::run);
  }
}
