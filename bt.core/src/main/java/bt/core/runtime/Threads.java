package bt.core.runtime;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The core's threads: named, daemons, and gone when idle. */
public final class Threads {
  private static final long IDLE_SECONDS = 30;

  private Threads() {}

  public static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      // An inherited loader would keep the bundle that happened to start the thread alive.
      thread.setContextClassLoader(Threads.class.getClassLoader());
      return thread;
    };
  }

  /** Runs tasks in order on one thread, and drops them once shut down. Callers bound the queue. */
  public static ThreadPoolExecutor serial(String name) {
    ThreadPoolExecutor executor =
        new ThreadPoolExecutor(
            1,
            1,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            named(name),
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
        named(name),
        (task, pool) -> task.run());
  }
}
