package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.manage.ProfileUpdate;
import bt.api.manage.ProfileUpdate.Outcome;
import bt.api.profile.ProfileSwaps;
import bt.core.runtime.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The families that are being replaced while an installer works, and what their peers saw. It
 * belongs to the stack thread.
 */
final class Swap implements ProfileSwaps.Swap {
  private static final Duration LIMIT = Duration.ofMinutes(1);

  private final ProfileSupervisor supervisor;
  private final Restarts restarts;
  private final Registration timer;
  private final List<Replacement> outgoing = new ArrayList<>();
  private final Map<String, ProfileUpdate> updates = new TreeMap<>();
  private boolean seamless;
  private boolean ended;

  Swap(ProfileSupervisor supervisor, Restarts restarts, Scheduler clock) {
    this.supervisor = supervisor;
    this.restarts = restarts;
    this.timer = clock.schedule(LIMIT, this::end);
  }

  @Override
  public CompletableFuture<Void> apply(Set<Long> leaving) {
    if (ended) {
      return Futures.failed(Reason.NOT_READY, "the update took more than a minute, and was ended");
    }
    List<ProfileOffer> fresh = supervisor.takeOffers(leaving);
    CompletableFuture<Void> succeeded =
        Futures.all(supervisor.successors().stream().map(this::succeed));
    supervisor.reconcile();
    return succeeded
        .thenCompose(unused -> supervisor.settle())
        .thenRun(() -> fresh.forEach(offer -> confirm(offer.name())));
  }

  @Override
  public CompletableFuture<Void> requireSeamless(Set<Long> leaving) {
    seamless = true;
    return Futures.all(
        supervisor.running().stream()
            .filter(run -> leaving.contains(run.offer.bundleId()))
            .map(run -> run.family)
            .distinct()
            .map(family -> family.members().get(0).ask(any -> checkHandover(family))));
  }

  @Override
  public CompletableFuture<List<ProfileUpdate>> updates() {
    return completedFuture(List.copyOf(updates.values()));
  }

  /** A profile that does not answer may have peers. */
  @Override
  public CompletableFuture<List<ProfileUpdate>> ifPowerCycled() {
    List<CompletableFuture<ProfileUpdate>> answers = new ArrayList<>();
    for (ProfileRun run : supervisor.running()) {
      ProfileUpdate noticed =
          new ProfileUpdate(
              run.name(), Outcome.RECONNECTED, Optional.of("the adapter goes off and on"));
      ProfileUpdate unnoticed = new ProfileUpdate(run.name(), Outcome.STARTED, Optional.empty());
      answers.add(
          run.ask(any -> completedFuture(run.family.peers().containsKey(run.name())))
              .handle((inUse, failure) -> failure != null || inUse ? noticed : unnoticed));
    }
    return Futures.all(answers.stream())
        .thenApply(unused -> answers.stream().map(CompletableFuture::join).toList());
  }

  @Override
  public CompletableFuture<Void> end() {
    if (ended) {
      return Futures.done();
    }
    ended = true;
    timer.close();
    return drop(bearer -> true, "the update was ended").thenCompose(unused -> supervisor.endSwap());
  }

  /** The profiles that are the swap's affair, so that nothing else may start under their names. */
  Set<String> names() {
    return outgoing.stream().flatMap(each -> each.names.stream()).collect(Collectors.toSet());
  }

  /** Parks the run's whole family, because its bundle is going. */
  void park(ProfileRun run) {
    outgoingOf(run.name()).orElseThrow().park();
  }

  /** Gives up on the families that pass the test, closing what they have parked. */
  CompletableFuture<Void> drop(Predicate<Bearer> which, String reason) {
    List<Replacement> dropped = outgoing.stream().filter(each -> which.test(each.bearer)).toList();
    outgoing.removeAll(dropped);
    dropped.forEach(each -> each.fail(reason));
    return Futures.all(
        dropped.stream()
            .flatMap(each -> each.parking().stream())
            .map(
                parking ->
                    parking.thenAccept(
                        parked -> {
                          parked.release();
                          restarts.owe(parked.peers());
                        })));
  }

  /** Whether peers must notice nothing. */
  boolean isSeamless() {
    return seamless;
  }

  /** The runs are waking, before anyone else can hear of it. */
  void replaced(Replacement done, List<ProfileRun> runs) {
    outgoing.remove(done);
    runs.forEach(supervisor::install);
  }

  /** On the family's thread: fails if it has peers, and nothing to give a successor. */
  private static CompletableFuture<Void> checkHandover(Family family) {
    Set<String> inUse = family.peers().keySet();
    Optional<String> lack = inUse.isEmpty() ? Optional.empty() : Parking.save(family).lack();
    return lack.isPresent()
        ? Futures.failed(Reason.REFUSED, Replacement.wouldReconnect(inUse, lack.get()))
        : Futures.done();
  }

  /** Has a family of offers take over from the one that has its names, if there is one. */
  private CompletableFuture<?> succeed(List<ProfileOffer> offers) {
    Replacement old =
        offers.stream()
            .flatMap(offer -> outgoingOf(offer.name()).stream())
            .findFirst()
            .orElse(null);
    if (old == null || old.isUnderWay()) {
      return Futures.done();
    }
    Map<String, Set<Address>> above = supervisor.peersAbove(offers.get(0).name());
    return old.replaceBy(offers)
        .whenComplete(
            (result, failure) -> {
              if (failure == null) {
                offers.forEach(offer -> note(offer.name(), result));
                result.loss().ifPresent(why -> reconnect(result.parked().peers(), above));
              } else if (old.parking().isEmpty()) {
                // The predecessor was never disturbed.
                outgoing.remove(old);
              }
            });
  }

  /** The profiles above a protocol lose their channels with it. */
  private void reconnect(Map<String, Set<Address>> lost, Map<String, Set<Address>> above) {
    restarts.owe(lost);
    lost.forEach(
        (protocol, devices) ->
            above.forEach(
                (user, own) -> {
                  Set<Address> both =
                      own.stream().filter(devices::contains).collect(Collectors.toSet());
                  if (!both.isEmpty()) {
                    note(user, Outcome.RECONNECTED, Optional.of("it stands on " + protocol));
                    restarts.owe(Map.of(user, both));
                  }
                }));
  }

  private void confirm(String name) {
    Optional<String> failure = restarts.reason(name);
    if (failure.isPresent()) {
      throw new BluetoothException(Reason.FAILED, "profile " + name + " failed: " + failure.get());
    }
    supervisor.run(name).ifPresent(run -> note(name, Outcome.STARTED, Optional.empty()));
  }

  private void note(String name, Replacement.Result result) {
    Outcome afterLoss =
        result.parked().peers().containsKey(name) ? Outcome.RECONNECTED : Outcome.STARTED;
    note(name, result.loss().isPresent() ? afterLoss : Outcome.HANDED_OVER, result.loss());
  }

  /** Of several steps, such as an update and its rollback, the one that shows most counts. */
  private void note(String name, Outcome outcome, Optional<String> reason) {
    updates.merge(
        name,
        new ProfileUpdate(name, outcome, reason),
        (before, now) -> before.outcome().compareTo(now.outcome()) >= 0 ? before : now);
  }

  /** A running family begins to be outgoing with this call. */
  private Optional<Replacement> outgoingOf(String name) {
    if (!names().contains(name)) {
      supervisor
          .run(name)
          .ifPresent(run -> outgoing.add(new Replacement(this, supervisor, run.family)));
    }
    return outgoing.stream().filter(each -> each.names.contains(name)).findAny();
  }
}
