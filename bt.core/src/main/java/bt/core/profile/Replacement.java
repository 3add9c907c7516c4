package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.internal.KeptFields;
import bt.core.profile.scope.Scope;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One family on its way out, and the successors that try to take its place. A successor starts
 * dormant while its predecessor still runs, so one that throws or hangs costs the peers nothing. It
 * belongs to the stack thread.
 */
final class Replacement {
  /**
   * A successor is awake.
   *
   * @param loss why it did not get all that there was
   */
  record Result(ParkedFamily parked, Optional<String> loss) {}

  final Bearer bearer;

  /** Of the profiles that go, and of those that come. */
  final Set<String> names;

  private final Swap swap;
  private final ProfileSupervisor supervisor;
  private final Family old;
  private final StackThread stack;
  private final Set<Scope> scopes;
  private @Nullable CompletableFuture<ParkedFamily> parking;
  private CompletableFuture<Result> attempt = completedFuture(null);
  private List<ProfileRun> successors = List.of();

  Replacement(Swap swap, ProfileSupervisor supervisor, Family old) {
    this.swap = swap;
    this.supervisor = supervisor;
    this.old = old;
    this.stack = old.thread.stack;
    this.bearer = old.members().get(0).bearer();
    this.names = old.members().stream().map(ProfileRun::name).collect(Collectors.toSet());
    this.scopes = old.parts().stream().map(part -> part.scope).collect(Collectors.toSet());
  }

  CompletableFuture<ParkedFamily> park() {
    if (parking == null) {
      parking = old.members().isEmpty() ? completedFuture(ParkedFamily.NOTHING) : Parking.park(old);
    }
    return parking;
  }

  /** Empty for as long as the old family has not been disturbed. */
  Optional<CompletableFuture<ParkedFamily>> parking() {
    return Optional.ofNullable(parking);
  }

  boolean isUnderWay() {
    return !attempt.isDone();
  }

  /** If this fails, the old family is still running or parked. */
  CompletableFuture<Result> replaceBy(List<ProfileOffer> offers) {
    attempt = new CompletableFuture<>();
    offers.forEach(offer -> names.add(offer.name()));
    start(offers, Optional.empty());
    return attempt;
  }

  /** Drops the successors, unless they are awake. */
  void fail(String reason) {
    if (isUnderWay() && successors.get(0).family.thread.isDormant()) {
      successors.forEach(ProfileRun::stop);
      attempt.completeExceptionally(new BluetoothException(Reason.FAILED, reason));
    }
  }

  /** If it is known that the state does not fit, the successors do not read it. */
  private void start(List<ProfileOffer> offers, Optional<String> knownLoss) {
    List<ProfileRun> runs = supervisor.startDormant(offers, scopes);
    successors = runs;
    Family family = runs.get(0).family;
    family.thread.post(this::readKeptClasses);
    for (ProfileRun run : runs) {
      // A callback on the end alone would keep the old version's classes for the new one's life.
      CompletableFuture.anyOf(run.ended, attempt)
          .thenRun(
              () -> {
                if (isTrying(runs)) {
                  fail(
                      "profile "
                          + run.name()
                          + " failed: "
                          + run.failure().orElse("it was stopped"));
                }
              });
    }
    Futures.all(runs.stream().map(run -> run.started))
        .thenComposeAsync(
            unused -> isTrying(runs) ? park() : new CompletableFuture<>(), this::afterSuccessors)
        .thenAccept(parked -> family.thread.post(() -> read(runs, parked, knownLoss)));
  }

  /** On the stack thread, once the successors' thread has done all that it was given. */
  private void afterSuccessors(Runnable task) {
    successors.get(0).family.thread.post(() -> stack.execute(task));
  }

  /** So that the peers do not wait for it. */
  private void readKeptClasses() {
    try {
      old.kept.forEach(root -> KeptFields.check(root.state().getClass()));
    } catch (RuntimeException unkeepable) {
      // It shows again when the family is parked, and is reported there.
    }
  }

  /** On the successors' thread. */
  private void read(List<ProfileRun> runs, ParkedFamily parked, Optional<String> knownLoss) {
    Family family = runs.get(0).family;
    Takeover takeover = new Takeover(family, parked);
    Result result = new Result(parked, knownLoss.or(takeover::read));
    if (family.parts().stream().noneMatch(part -> part.scope.isMuted())) {
      stack.execute(() -> decide(runs, takeover, result));
    }
  }

  private void decide(List<ProfileRun> runs, Takeover takeover, Result result) {
    ParkedFamily parked = result.parked();
    if (!isTrying(runs) || runs.stream().anyMatch(run -> run.phase() != ProfileRun.Phase.RUNNING)) {
      return;
    }
    // A family that left no scopes has stopped, and its peers have noticed already.
    if (swap.isSeamless()
        && result.loss().isPresent()
        && !parked.peers().isEmpty()
        && !parked.scopes().isEmpty()) {
      fail(wouldReconnect(parked.peers().keySet(), result.loss().get()));
    } else if (takeover.isHalfFilled()) {
      start(runs.stream().map(run -> run.offer).toList(), result.loss());
      runs.forEach(ProfileRun::stop);
    } else {
      wake(runs, takeover, result);
    }
  }

  static String wouldReconnect(Set<String> profiles, String why) {
    return "the peers of %s would be reconnected: %s"
        .formatted(profiles.stream().sorted().collect(Collectors.joining(" and ")), why);
  }

  private void wake(List<ProfileRun> runs, Takeover takeover, Result result) {
    Family family = runs.get(0).family;
    takeover.complete();
    swap.replaced(this, runs);
    family.thread.wake();
    result.parked().channels().forEach(family.resources.channels()::offerAgain);
    // The old services go only when the new ones have been published, which now waits its turn.
    CompletableFuture<Void> published = CompletableFuture.runAsync(() -> {}, this::afterSuccessors);
    CompletableFuture.anyOf(published, Futures.all(runs.stream().map(run -> run.ended)))
        .thenRun(
            () -> {
              result.parked().release();
              family.thread.forgetPredecessors();
              attempt.complete(result);
            });
  }

  private boolean isTrying(List<ProfileRun> runs) {
    return isUnderWay() && runs.equals(successors);
  }
}
