package bt.core.profile;

import bt.api.Address;
import bt.api.Registration;
import bt.api.profile.RunningProfile;
import bt.core.runtime.Futures;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Turns a running family into an {@link Estate}, at a moment between two of its callbacks. */
final class Parking {
  /** How long to wait for the family to be ready. */
  static final Duration PATIENCE = Duration.ofSeconds(1);

  private final Family family;
  private final List<ProfileRun> members;
  private final CompletableFuture<Estate> result = new CompletableFuture<>();
  private volatile boolean impatient;

  /** Set on the family's thread, and read on the stack's once the members have ended. */
  private volatile Map<String, Estate.Bequest> bequests = Map.of();

  private volatile Set<Scope> scopes = Set.of();

  private Parking(Family family) {
    this.family = family;
    this.members = family.members();
  }

  /** On the stack thread. Always completes, as a family that hangs is abandoned. */
  static CompletableFuture<Estate> park(Family family) {
    return new Parking(family).begin();
  }

  private CompletableFuture<Estate> begin() {
    Registration timer =
        family
            .stack()
            .schedule(
                PATIENCE,
                () -> {
                  impatient = true;
                  family.thread.post(() -> {});
                });
    Futures.all(members.stream().map(run -> run.ended))
        .thenRun(
            () -> {
              timer.close();
              Map<String, Set<Address>> connected =
                  members.stream()
                      .collect(Collectors.toMap(ProfileRun::name, ProfileRun::lastConnected));
              result.complete(new Estate(connected, bequests, scopes));
            });
    family.thread.post(() -> family.thread.afterEachTask(this::parkIfReady));
    return result;
  }

  private void parkIfReady() {
    List<Family.Part> parts = family.parts(members);
    if (!impatient
        && !parts.stream()
            .allMatch(part -> ask(part, RunningProfile::isReadyToHandOver).orElse(true))) {
      return;
    }
    family.thread.afterEachTask(() -> {});
    Map<String, Estate.Bequest> written = new HashMap<>();
    for (Family.Part part : parts) {
      Optional<Estate.Bequest> bequest =
          ask(part, profile -> profile.handOver().map(Estate.Bequest::of))
              .flatMap(offered -> offered);
      if (bequest.isEmpty()) {
        family.stack().execute(() -> members.forEach(ProfileRun::stop));
        return;
      }
      written.put(part.key, bequest.get());
    }
    parts.forEach(part -> part.scope.park());
    parts.forEach(part -> Family.lastCall(part, RunningProfile::retire));
    bequests = written;
    scopes = parts.stream().map(part -> part.scope).collect(Collectors.toSet());
    family.stack().execute(() -> members.forEach(ProfileRun::parked));
  }

  /** Empty if the part has failed, now or before. */
  private static <T> Optional<T> ask(Family.Part part, Function<RunningProfile, T> question) {
    AtomicReference<T> answer = new AtomicReference<>();
    part.scope.run(() -> answer.set(question.apply(part.started())));
    return Optional.ofNullable(answer.get());
  }
}
