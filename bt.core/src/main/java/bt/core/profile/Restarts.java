package bt.core.profile;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Backoff;
import bt.api.adapter.Event;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import bt.core.runtime.Turns;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Failed profiles: when each may start again, and which devices it then owes a connection. */
final class Restarts {
  private static final Backoff PAUSES = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(64));

  /** A profile that ran for this long begins afresh with its restarts. */
  static final Duration HEALTHY = Duration.ofMinutes(1);

  /** Time for the old channels to close at both ends. */
  static final Duration RECONNECT_PAUSE = Duration.ofMillis(500);

  private static final Logger LOG = System.getLogger(Restarts.class.getName());
  private static final Duration CONNECT_LIMIT = Duration.ofSeconds(30);

  private static final class Failure {
    final ProfileOffer offer;
    final Alarm timer;
    @Nullable String reason;
    int restarts;
    boolean mayStart;

    Failure(ProfileOffer offer, Alarm timer) {
      this.offer = offer;
      this.timer = timer;
    }
  }

  private final StackThread stack;
  private final IntSupplier restartLimit;
  private final Runnable changed;
  private final Turns connecting;
  private final Map<String, Failure> failures = new HashMap<>();
  private final Map<String, Set<Address>> owed = new HashMap<>();

  Restarts(StackThread stack, IntSupplier restartLimit, Runnable changed) {
    this.stack = stack;
    this.restartLimit = restartLimit;
    this.changed = changed;
    this.connecting = new Turns(stack);
  }

  void failed(ProfileRun run, String reason) {
    Failure failure =
        failures.computeIfAbsent(run.name(), unused -> new Failure(run.offer, new Alarm(stack)));
    failure.mayStart = false;
    failure.timer.cancel();
    owe(Map.of(run.name(), run.lastConnected()));
    if (failure.restarts >= restartLimit.getAsInt()) {
      failure.reason =
          failure.restarts == 0
              ? reason
              : reason + "; given up after " + failure.restarts + " restarts";
      LOG.log(Level.ERROR, "profile " + run.name() + " failed: " + failure.reason);
      return;
    }
    Duration pause = PAUSES.after(failure.restarts++);
    failure.reason = reason;
    LOG.log(
        Level.ERROR,
        "profile %s failed, and restarts in %d s: %s"
            .formatted(run.name(), pause.toSeconds(), reason));
    failure.timer.set(
        pause,
        () -> {
          failure.mayStart = true;
          changed.run();
        });
  }

  /** The run has started, and is awake. */
  void running(ProfileRun run) {
    Failure failure = failures.get(run.name());
    if (failure != null && failure.reason != null) {
      failure.reason = null;
      failure.timer.set(HEALTHY, () -> failures.remove(run.name()));
    }
    Set<Address> devices = owed.remove(run.name());
    if (devices != null) {
      stack.schedule(RECONNECT_PAUSE, () -> devices.forEach(device -> reconnect(run, device)));
    }
  }

  void owe(Map<String, Set<Address>> connections) {
    connections.forEach(
        (name, devices) -> owed.computeIfAbsent(name, unused -> new HashSet<>()).addAll(devices));
  }

  /** Forgets the failures of offers that should no longer run, and the debts of unwanted names. */
  void retain(Predicate<ProfileOffer> shouldRun, Predicate<String> wanted) {
    for (Failure failure : List.copyOf(failures.values())) {
      if (!shouldRun.test(failure.offer)) {
        failure.timer.cancel();
        failures.remove(failure.offer.name());
      }
    }
    owed.keySet().removeIf(wanted.negate());
  }

  boolean mayStart(String name) {
    Failure failure = failures.get(name);
    return failure == null || failure.mayStart;
  }

  /** Why the profile failed, until it runs again. */
  Optional<String> reason(String name) {
    return Optional.ofNullable(failures.get(name)).map(failure -> failure.reason);
  }

  private void reconnect(ProfileRun run, Address device) {
    Futures.onFailure(
        connecting.take(
            () ->
                stack.deadline(
                    run.ask(profile -> profile.connect(device)),
                    CONNECT_LIMIT,
                    "the profile to connect")),
        cause -> notReconnected(run, device, cause));
  }

  private static void notReconnected(ProfileRun run, Address device, Throwable cause) {
    String reason =
        "profile %s is not connected to %s again: %s"
            .formatted(run.name(), device, cause.getMessage());
    LOG.log(Level.WARNING, reason);
    Event event = Event.of("reconnect-failed", device).with("profile", run.name());
    run.family.resources.controller().events().accept(event.with("reason", reason));
  }
}
