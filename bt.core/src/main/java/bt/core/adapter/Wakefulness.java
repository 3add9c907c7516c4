package bt.core.adapter;

import bt.api.adapter.WakeLock;
import bt.core.runtime.Callbacks;
import java.util.List;
import java.util.function.Supplier;

/**
 * Holds the platform's wake locks while the adapter has work that must not be cut. On the stack
 * thread.
 */
final class Wakefulness {
  private final String adapterId;
  private final Supplier<List<WakeLock>> locks;
  private final Callbacks callbacks;
  private List<WakeLock> held = List.of();

  Wakefulness(String adapterId, Supplier<List<WakeLock>> locks, Callbacks callbacks) {
    this.adapterId = adapterId;
    this.locks = locks;
    this.callbacks = callbacks;
  }

  void setNeeded(boolean needed) {
    List<WakeLock> present = locks.get();
    for (WakeLock lock : present) {
      if (needed != held.contains(lock)) {
        callbacks.call(
            lock, needed ? each -> each.acquire(adapterId) : each -> each.release(adapterId));
      }
    }
    held = needed ? present : List.of();
  }
}
