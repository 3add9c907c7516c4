package bt.api;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * A service that says when its state has changed, so that its users read it again. Implement it
 * with {@link Watchers}.
 */
@ConsumerType
public interface Watchable {
  /** Calls the watcher, from any thread, after each change. The watcher does not block. */
  Registration watch(Runnable watcher);
}
