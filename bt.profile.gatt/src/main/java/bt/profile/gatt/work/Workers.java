package bt.profile.gatt.work;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads that {@link Lane lanes} run on. */
@FunctionalInterface
public interface Workers extends Executor {
  /** Takes no more, and waits at most this long for what has begun. */
  default void finish(Duration patience) {}

  /** A thread for each lane that is busy. Idle ones end by themselves. */
  static Workers threads(String name) {
    ExecutorService pool =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            5,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            task -> {
              Thread thread = new Thread(task, name);
              thread.setDaemon(true);
              return thread;
            });
    return new Workers() {
      @Override
      public void execute(Runnable task) {
        pool.execute(task);
      }

      @Override
      public void finish(Duration patience) {
        pool.shutdown();
        try {
          pool.awaitTermination(patience.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
        }
      }
    };
  }
}
