package bt.core.profile.scope;

import bt.api.Registration;
import bt.api.profile.Services;
import bt.core.runtime.Whiteboard;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * The services that a profile tracks. Changes that wait for its thread are merged into one call.
 */
public final class ScopedServices<T> implements Services<T> {
  private final Scope scope;
  private final Runnable changed;
  private final AtomicBoolean pending = new AtomicBoolean();
  private final Services<T> tracked;
  private final Registration entry;
  private volatile boolean closed;

  public ScopedServices(Scope scope, Whiteboard whiteboard, Class<T> type, Runnable changed) {
    this.scope = scope;
    this.changed = changed;
    this.tracked = whiteboard.track(type, this::notice, scope::runForeign);
    this.entry = scope.holdForeign(tracked);
    notice();
  }

  @Override
  public List<T> all() {
    return tracked.all();
  }

  @Override
  public void forEach(Consumer<? super T> action) {
    tracked.forEach(action);
  }

  @Override
  public void close() {
    closed = true;
    entry.close();
  }

  private void notice() {
    if (!pending.getAndSet(true)) {
      scope.toProfile(
          () -> {
            pending.set(false);
            if (!closed) {
              changed.run();
            }
          });
    }
  }
}
