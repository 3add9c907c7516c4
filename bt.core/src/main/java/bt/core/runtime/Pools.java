package bt.core.runtime;

import bt.api.Threads;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Executors whose threads end when idle. */
public final class Pools {
  private static final long IDLE_SECONDS = 30;

  private Pools() {}

  /** Runs tasks in order on one thread, and drops them once shut down. Callers bound the queue. */
  public static ThreadPoolExecutor serial(String name) {
    ThreadPoolExecutor executor =
        new ThreadPoolExecutor(
            1,
            1,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Threads.named(name),
            new ThreadPoolExecutor.DiscardPolicy());
    executor.allowCoreThreadTimeOut(true);
    return executor;
  }

  /** Gives each task a thread at once. After shutdown the caller runs it, so that none is lost. */
  static ThreadPoolExecutor elastic(String name) {
    return new ThreadPoolExecutor(
        0,
        Integer.MAX_VALUE,
        IDLE_SECONDS,
        TimeUnit.SECONDS,
        new SynchronousQueue<>(),
        Threads.named(name),
        (task, pool) -> task.run());
  }
}
