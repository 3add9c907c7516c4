package bt.media.session;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Runs tasks one at a time on the threads that bring them. A thread that finds another at work
 * leaves its task behind, so a player that calls while holding its own lock never waits.
 */
final class InOrder {
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final Guard guard = new Guard("a watcher of the media sessions");

  void run(Runnable task) {
    tasks.add(task);
    if (unfinished.getAndIncrement() == 0) {
      do {
        guard.tell(tasks.remove());
      } while (unfinished.decrementAndGet() > 0);
    }
  }
}
