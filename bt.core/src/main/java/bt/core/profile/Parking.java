package bt.core.profile;

import bt.api.Address;
import bt.api.Registration;
import bt.api.internal.Snapshot;
import bt.api.profile.RunningProfile;
import bt.core.profile.ParkedFamily.State;
import bt.core.profile.ParkedFamily.Written;
import bt.core.profile.channel.ScopedChannel;
import bt.core.runtime.Futures;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Parks a running family, at a moment between two of its callbacks. */
final class Parking {
  /** How long to wait for the family to be ready. */
  static final Duration PATIENCE = Duration.ofSeconds(1);

  private final Family family;
  private final List<ProfileRun> members;
  private volatile boolean impatient;

  /** Set on the family's thread, and read on the stack's once the members have ended. */
  private volatile ParkedFamily parked;

  private Parking(Family family) {
    this.family = family;
    this.members = family.members();
    this.parked = new ParkedFamily(State.none("the old version failed"), family.peers(), Set.of());
  }

  /** On the stack thread. Always completes, as a family that hangs is abandoned. */
  static CompletableFuture<ParkedFamily> park(Family family) {
    return new Parking(family).begin();
  }

  /** On the family's thread: reads its state, and changes nothing. */
  static State save(Family family) {
    Map<String, Object> kept = family.keptByKey();
    Map<String, Written> handovers = new HashMap<>();
    for (Family.Part part : family.parts()) {
      part.ask(profile -> profile.handOver().map(Written::of))
          .flatMap(offered -> offered)
          .ifPresent(written -> handovers.put(part.key, written));
      if (part.scope.isMuted() || (kept.isEmpty() && !handovers.containsKey(part.key))) {
        return State.none("the old version gave no handover");
      }
    }
    try {
      return new State(
          kept.isEmpty() ? Optional.empty() : Optional.of(snapshot(kept)),
          handovers,
          Optional.empty());
    } catch (RuntimeException e) {
      return State.none("the old version's state cannot be kept: " + e.getMessage());
    }
  }

  private static Snapshot snapshot(Map<String, Object> kept) {
    return new Snapshot(
        kept,
        view ->
            new Snapshot.Held(((ScopedChannel) view).channel, ((ScopedChannel) view).handler()));
  }

  private CompletableFuture<ParkedFamily> begin() {
    Registration timer =
        family.thread.stack.schedule(
            PATIENCE,
            () -> {
              impatient = true;
              family.thread.post(() -> {});
            });
    family.thread.post(() -> family.thread.afterEachTask(this::parkIfReady));
    return Futures.all(members.stream().map(run -> run.ended))
        .thenApply(
            unused -> {
              timer.close();
              return parked;
            });
  }

  private void parkIfReady() {
    List<Family.Part> parts = family.parts();
    if (!impatient && !parts.stream().allMatch(this::isReady)) {
      return;
    }
    family.thread.afterEachTask(() -> {});
    State state = save(family);
    Map<String, Set<Address>> peers = family.peers();
    if (state.lack().isPresent()) {
      parked = new ParkedFamily(state, peers, Set.of());
      family.thread.stack.execute(() -> members.forEach(ProfileRun::stop));
      return;
    }
    parts.forEach(part -> part.scope.park());
    parts.forEach(part -> part.lastCall(RunningProfile::retire));
    parked =
        new ParkedFamily(
            state, peers, parts.stream().map(part -> part.scope).collect(Collectors.toSet()));
    family.thread.stack.execute(() -> members.forEach(ProfileRun::parked));
  }

  /** A part that has failed holds nothing up. */
  private boolean isReady(Family.Part part) {
    return part.ask(
            profile ->
                profile.isReadyToHandOver() && (part.scope.isIdle() || family.kept.isEmpty()))
        .orElse(true);
  }
}
