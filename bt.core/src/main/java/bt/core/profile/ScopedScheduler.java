package bt.core.profile;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.core.runtime.HoppingScheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A profile's timers: they run on its thread, and end with its scope. */
record ScopedScheduler(Scope scope, Scheduler clock) implements Scheduler {
  @Override
  public long nanos() {
    return clock.nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    // The timer can fire before its entry in the ledger has been made.
    CompletableFuture<Registration> entry = new CompletableFuture<>();
    Registration held =
        scope.hold(
            new HoppingScheduler(clock, scope::toProfile)
                .schedule(
                    delay,
                    () -> {
                      entry.thenAccept(Registration::close);
                      task.run();
                    }));
    entry.complete(held);
    return held;
  }
}
