package bt.core.profile;

import bt.api.profile.RunningProfile;
import bt.core.runtime.StackThread;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One profile from its start to its end. It belongs to the stack thread. */
public final class ProfileRun {
  enum Phase {
    STARTING,
    RUNNING,
    STOPPING,
    ENDED
  }

  final ProfileOffer offer;
  final Family family;
  private final StackThread stack;
  private final Scope scope;
  private final Runnable changed;
  private Phase phase = Phase.STARTING;
  private boolean hasStarted;
  private @Nullable String failure;

  /** Belongs to the profile's thread. */
  private @Nullable RunningProfile running;

  ProfileRun(ProfileOffer offer, Family family, Runnable changed) {
    this.offer = offer;
    this.family = family;
    this.changed = changed;
    this.stack = family.lender.controller().stack();
    this.scope = new Scope(offer.name(), family.thread, stack, this::fail);
    family.join(this);
    scope.toProfile(
        () -> {
          running =
              Objects.requireNonNull(
                  offer.profile().start(new ScopedContext(scope, family, family.lender)),
                  "start returned null");
          stack.execute(this::started);
        });
  }

  public String name() {
    return offer.name();
  }

  /** Asks the profile something on its thread. The result completes on the stack thread. */
  public <T> CompletableFuture<T> ask(Function<RunningProfile, CompletableFuture<T>> request) {
    return stack.adopt(scope.calls.submit(() -> request.apply(Objects.requireNonNull(running))));
  }

  Phase phase() {
    return phase;
  }

  /** Whether it ever ran. It counts as running until all that it borrowed is back. */
  boolean hasStarted() {
    return hasStarted;
  }

  Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  void settingsChanged() {
    scope.toProfile(() -> Objects.requireNonNull(running).settingsChanged());
  }

  void stop() {
    if (phase == Phase.STARTING || phase == Phase.RUNNING) {
      phase = Phase.STOPPING;
      family.thread.post(
          () -> {
            family.finish(scope, running);
            stack.execute(this::ended);
          });
    }
  }

  void fail(String reason) {
    if (phase != Phase.ENDED && failure == null) {
      failure = reason;
      stop();
    }
  }

  void abandon(String reason) {
    if (phase != Phase.ENDED) {
      failure = failure != null ? failure : reason;
      phase = Phase.STOPPING;
      scope.abandon();
      // After the returns that the scope has just posted.
      stack.execute(this::ended);
    }
  }

  private void started() {
    if (phase == Phase.STARTING) {
      phase = Phase.RUNNING;
      hasStarted = true;
      changed.run();
    }
  }

  private void ended() {
    if (phase != Phase.ENDED) {
      phase = Phase.ENDED;
      family.left(this);
      changed.run();
    }
  }
}
