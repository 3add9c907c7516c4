package bt.deploy.store;

import bt.api.Threads;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;

/** How long a bundle's own code may take to start or stop. */
public record TimeLimit(Duration length) {
  /** The framework or system property that sets the limit, in ms. */
  public static final String PROPERTY = "bt.deploy.timeout";

  private static final Duration DEFAULT = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(10);

  /** A step that runs a bundle's code. A {@link BundleException} gives the reason of a failure. */
  public interface Operation {
    void run() throws Exception;
  }

  public static TimeLimit of(BundleContext context) {
    String millis = context.getProperty(PROPERTY);
    if (millis != null && !millis.matches("[1-9]\\d{0,8}")) {
      throw new IllegalArgumentException(PROPERTY + " must be a number of ms, not " + millis);
    }
    return new TimeLimit(millis == null ? DEFAULT : Duration.ofMillis(Long.parseLong(millis)));
  }

  /**
   * Runs a step on a thread of its own, which is interrupted and left behind if it takes too long.
   *
   * @param verb what the step has a bundle do, such as "start"
   * @return why the step failed, if it did
   */
  public Optional<String> run(String verb, Operation step) {
    return run(verb, step, Thread::interrupt);
  }

  /** The same, with something else done to a thread that is late. */
  public Optional<String> run(String verb, Operation step, Consumer<Thread> ifLate) {
    CompletableFuture<Optional<String>> outcome = new CompletableFuture<>();
    Thread thread =
        Threads.start("bt-deploy-" + verb, () -> outcome.complete(runUnlimited(verb, step)));
    Optional<String> late = Optional.of("it did not %s within %s".formatted(verb, this));
    outcome.completeOnTimeout(late, length.toMillis(), TimeUnit.MILLISECONDS);
    if (outcome.join().equals(late)) {
      ifLate.accept(thread);
    }
    return outcome.join();
  }

  /** The same on this thread, for as long as it takes. */
  public static Optional<String> runUnlimited(String verb, Operation step) {
    try {
      step.run();
      return Optional.empty();
    } catch (BundleException e) {
      return Optional.of(BundleFailures.explain(e));
    } catch (Exception | Error e) {
      return Optional.of("it could not %s: %s".formatted(verb, e));
    }
  }

  /** Waits until a condition holds, and returns whether it came to that in time. */
  public boolean await(BooleanSupplier condition) {
    long began = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - began > length.toNanos()) {
        return false;
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
    return true;
  }

  @Override
  public String toString() {
    return length.toMillisPart() == 0 ? length.toSeconds() + " s" : length.toMillis() + " ms";
  }
}
