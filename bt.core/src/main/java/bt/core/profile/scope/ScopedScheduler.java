package bt.core.profile.scope;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;

/** A profile's timers: they run on its thread, and end with its scope. */
public record ScopedScheduler(Scope scope) implements Scheduler {
  @Override
  public long nanos() {
    return scope.thread.clock().nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    Timer timer = new Timer(task);
    timer.entry = scope.hold(timer);
    timer.start(delay, scope);
    return timer.entry;
  }

  private static final class Timer implements Registration {
    private final Runnable task;
    Registration entry = this;
    private Registration running = () -> {};
    private volatile boolean cancelled;

    Timer(Runnable task) {
      this.task = task;
    }

    synchronized void start(Duration delay, Scope scope) {
      if (!cancelled) {
        running = scope.thread.clock().schedule(delay, () -> scope.toProfile(this::ring));
      }
    }

    @Override
    public synchronized void close() {
      cancelled = true;
      running.close();
    }

    private void ring() {
      if (!cancelled) {
        entry.close();
        task.run();
      }
    }
  }
}
