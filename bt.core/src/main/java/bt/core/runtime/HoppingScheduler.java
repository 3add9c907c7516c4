package bt.core.runtime;

import bt.api.Registration;
import bt.api.Scheduler;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** A clock whose timers run on a given thread. A timer cancelled on that thread never runs. */
public record HoppingScheduler(Scheduler clock, Executor thread) implements Scheduler {
  @Override
  public long nanos() {
    return clock.nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    AtomicBoolean wanted = new AtomicBoolean(true);
    Runnable unlessCancelled =
        () -> {
          if (wanted.get()) {
            task.run();
          }
        };
    Registration timer = clock.schedule(delay, () -> thread.execute(unlessCancelled));
    return () -> {
      wanted.set(false);
      timer.close();
    };
  }
}
