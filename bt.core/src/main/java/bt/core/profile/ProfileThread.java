package bt.core.profile;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.core.runtime.StackThread;
import bt.core.runtime.SystemScheduler;
import bt.core.runtime.Threads;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The thread of one family of profiles, and the watch that notices when it hangs. */
final class ProfileThread {
  private final ScheduledExecutorService thread;
  private final StackThread stack;
  private final Supplier<Duration> limit;
  private final Consumer<String> hung;
  private final AtomicBoolean watching = new AtomicBoolean();

  private volatile long busySince;
  private volatile boolean busy;
  private volatile Registration watch = () -> {};

  /** Belongs to the thread. */
  private Runnable afterTask = () -> {};

  ProfileThread(String name, StackThread stack, Supplier<Duration> limit, Consumer<String> hung) {
    this.thread = Threads.timed("bt-profile-" + name);
    this.stack = stack;
    this.limit = limit;
    this.hung = hung;
  }

  /** The task must not throw. Whoever posts bounds how many wait. */
  void post(Runnable task) {
    thread.execute(
        () -> {
          busySince = stack.nanos();
          busy = true;
          if (!watching.getAndSet(true)) {
            checkAfter(limit.get());
          }
          try {
            task.run();
            afterTask.run();
          } finally {
            busy = false;
          }
        });
  }

  /**
   * The adapter's clock. The system's is awaited on this thread, which saves two wake-ups for each
   * timer.
   */
  Scheduler clock() {
    return stack.clock() instanceof SystemScheduler ? new SystemScheduler(thread) : stack.clock();
  }

  /** On the thread: runs the hook, which must not throw, after this task and each later one. */
  void afterEachTask(Runnable hook) {
    afterTask = hook;
  }

  /** Drops what waits and interrupts what runs. Java cannot do more about a thread that spins. */
  void end() {
    thread.shutdownNow();
    // The timer would keep an updated profile's classes in memory.
    watch.close();
  }

  private void checkAfter(Duration delay) {
    Registration timer = stack.schedule(delay, this::check);
    watch = timer;
    if (thread.isShutdown()) {
      timer.close();
    }
  }

  private void check() {
    watching.set(false);
    if (thread.isShutdown() || !busy) {
      return;
    }
    Duration left = limit.get().minusNanos(stack.nanos() - busySince);
    if (left.isNegative() || left.isZero()) {
      hung.accept("it hung for more than " + limit.get().toMillis() + " ms");
    } else if (!watching.getAndSet(true)) {
      checkAfter(left);
    }
  }
}
