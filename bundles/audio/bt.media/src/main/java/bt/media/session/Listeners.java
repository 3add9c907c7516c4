package bt.media.session;

import bt.api.Registration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Listeners from other bundles, each behind a guard of its own. Safe on any thread. */
final class Listeners<L> {
  private final String kind;
  private final Executor threads;
  private final Map<Guard, L> listeners = new ConcurrentHashMap<>();

  /** The kind is how the log calls one, such as "the session listener". */
  Listeners(String kind, Executor threads) {
    this.kind = kind;
    this.threads = threads;
  }

  Registration add(L listener) {
    return add(listener, unused -> {});
  }

  /** Adds a listener, and makes its first call. */
  Registration add(L listener, Consumer<L> first) {
    Guard guard = new Guard(kind + " " + listener.getClass().getName(), threads);
    listeners.put(guard, listener);
    tell(guard, first);
    return () -> listeners.remove(guard);
  }

  void tell(Consumer<L> call) {
    listeners.keySet().forEach(guard -> tell(guard, call));
  }

  private void tell(Guard guard, Consumer<L> call) {
    guard.tell(() -> Optional.ofNullable(listeners.get(guard)).ifPresent(call));
  }
}
