package bt.api;

import java.util.concurrent.ThreadFactory;

/** Threads for a bundle's own work, which keep neither the process nor another bundle alive. */
public final class Threads {
  private Threads() {}

  public static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(task, name);
      thread.setDaemon(true);
      // An inherited loader would keep the bundle that happened to start the thread in memory.
      thread.setContextClassLoader(Threads.class.getClassLoader());
      return thread;
    };
  }

  public static Thread start(String name, Runnable task) {
    Thread thread = named(name).newThread(task);
    thread.start();
    return thread;
  }
}
