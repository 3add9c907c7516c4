package bt.core.adapter.power;

import bt.api.adapter.WakeLock;
import bt.api.profile.Services;
import bt.core.adapter.context.AdapterContext;
import java.util.List;

/**
 * Holds the platform's wake locks while the adapter has work that must not be cut. On the stack
 * thread.
 */
final class WakeLocks {
  private final AdapterContext context;
  private final Services<WakeLock> locks;
  private List<WakeLock> held = List.of();

  WakeLocks(AdapterContext context, Runnable changed) {
    this.context = context;
    this.locks = context.track(WakeLock.class, context.onStack(changed));
  }

  void setNeeded(boolean needed) {
    List<WakeLock> present = locks.all();
    for (WakeLock lock : present) {
      if (needed != held.contains(lock)) {
        context.callbacks.call(
            lock, needed ? each -> each.acquire(context.id) : each -> each.release(context.id));
      }
    }
    held = needed ? present : List.of();
  }
}
