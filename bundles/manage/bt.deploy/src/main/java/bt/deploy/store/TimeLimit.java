package bt.deploy.store;

import bt.api.Threads;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;

/** How long a bundle's own code may take to start or stop. */
public record TimeLimit(Duration length) {
  /** The framework or system property that sets the limit, in ms. */
  public static final String PROPERTY = "bt.deploy.timeout";

  private static final Duration DEFAULT = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(10);

  /** A call of the framework that runs a bundle's code. */
  public interface Operation {
    void run() throws BundleException;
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
   * @param step gives the reason if it failed
   * @return why the step failed, if it did
   */
  public Optional<String> call(String verb, Callable<Optional<String>> step) {
    CompletableFuture<Optional<String>> outcome = new CompletableFuture<>();
    Thread thread = Threads.start("bt-deploy-" + verb, () -> outcome.complete(attempt(verb, step)));
    Optional<String> late = Optional.of("it did not %s within %s".formatted(verb, this));
    Optional<String> result =
        outcome.completeOnTimeout(late, length.toMillis(), TimeUnit.MILLISECONDS).join();
    if (result.equals(late)) {
      thread.interrupt();
    }
    return result;
  }

  /** The same for a step that fails only by throwing. */
  public Optional<String> run(String verb, Operation operation) {
    return call(verb, () -> runUnlimited(verb, operation));
  }

  /** The same on this thread, for as long as it takes. */
  public static Optional<String> runUnlimited(String verb, Operation operation) {
    return attempt(
        verb,
        () -> {
          operation.run();
          return Optional.empty();
        });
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

  private static Optional<String> attempt(String verb, Callable<Optional<String>> step) {
    try {
      return step.call();
    } catch (BundleException e) {
      return Optional.of(BundleFailures.explain(e));
    } catch (Exception | Error e) {
      return Optional.of("it could not %s: %s".formatted(verb, e));
    }
  }
}
