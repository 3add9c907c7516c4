package bt.core.profile.scope;

import bt.api.Registration;
import bt.api.Scheduler;
import bt.core.runtime.HoppingScheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A profile's timers: they run on its thread, and end with its scope. */
public record ScopedScheduler(Scope scope) implements Scheduler {
  @Override
  public long nanos() {
    return scope.thread.clock().nanos();
  }

  @Override
  public Registration schedule(Duration delay, Runnable task) {
    CompletableFuture<Registration> entry = new CompletableFuture<>();
    Runnable ring =
        () -> {
          entry.thenAccept(Registration::close);
          task.run();
        };
    Scheduler timers = new HoppingScheduler(scope.thread.clock(), scope::toProfile);
    entry.complete(scope.hold(timers.schedule(delay, ring)));
    return entry.join();
  }
}
