package bt.media;

/** This bundle's threads, none of which keeps the process alive. */
public final class Threads {
  private Threads() {}

  /** It is not started yet. */
  public static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
