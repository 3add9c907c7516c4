package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.manage.ProfileUpdate;
import bt.api.manage.ProfileUpdate.Outcome;
import bt.core.profile.scope.Scope;
import bt.core.runtime.Futures;
import java.util.ArrayList;
import java.util.Collection;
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
final class Swap implements Replacement.Host {
  /** What a swap needs of the supervisor. */
  interface Host {
    /** The running profile of that name. */
    Optional<ProfileRun> running(String name);

    /** Starts the offers in a dormant family. */
    List<ProfileRun> startDormant(List<ProfileOffer> offers, Set<Scope> predecessors);

    /** The runs take the place of any others of their names. */
    void install(List<ProfileRun> runs);

    /** These profiles' connections were lost, and are to be made again. */
    void reconnect(Map<String, Set<Address>> connections);
  }

  private final Host host;
  private final List<Replacement> outgoing = new ArrayList<>();
  private final Map<String, ProfileUpdate> updates = new TreeMap<>();
  private boolean seamless;

  Swap(Host host) {
    this.host = host;
  }

  /** The profiles that are the swap's affair, so that nothing else may start under their names. */
  Set<String> names() {
    return outgoing.stream().flatMap(each -> each.names.stream()).collect(Collectors.toSet());
  }

  List<ProfileUpdate> updates() {
    return List.copyOf(updates.values());
  }

  /** A profile that does not answer may have peers. */
  static CompletableFuture<List<ProfileUpdate>> ifPowerCycled(List<ProfileRun> runs) {
    List<CompletableFuture<ProfileUpdate>> answers = new ArrayList<>();
    for (ProfileRun run : runs) {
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

  /** Notes a profile that had no predecessor. */
  void started(String name) {
    note(name, Outcome.STARTED, Optional.empty());
  }

  /** Fails if one of the families has peers, and nothing to give a successor. */
  CompletableFuture<Void> requireSeamless(List<Family> leaving) {
    seamless = true;
    return Futures.all(
        leaving.stream().map(family -> family.members().get(0).ask(any -> checkHandover(family))));
  }

  /** Parks the run's whole family, because its bundle is going. */
  void park(ProfileRun run) {
    outgoingOf(run.name()).orElseThrow().park();
  }

  /** Has each family of offers take over from the one that has its names, if there is one. */
  CompletableFuture<Void> succeed(Collection<List<ProfileOffer>> families) {
    List<CompletableFuture<?>> results = new ArrayList<>();
    for (List<ProfileOffer> offers : families) {
      offers.stream()
          .flatMap(offer -> outgoingOf(offer.name()).stream())
          .findFirst()
          .filter(old -> !old.isUnderWay())
          .ifPresent(old -> results.add(succeed(old, offers)));
    }
    return Futures.all(results.stream());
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
                          host.reconnect(parked.peers());
                        })));
  }

  @Override
  public List<ProfileRun> startDormant(List<ProfileOffer> offers, Set<Scope> predecessors) {
    return host.startDormant(offers, predecessors);
  }

  @Override
  public boolean isSeamless() {
    return seamless;
  }

  @Override
  public void replaced(Replacement done, List<ProfileRun> runs) {
    outgoing.remove(done);
    host.install(runs);
  }

  /** On the family's thread. */
  private static CompletableFuture<Void> checkHandover(Family family) {
    Set<String> inUse = family.peers().keySet();
    return (inUse.isEmpty() ? Optional.<String>empty() : Parking.save(family).lack())
        .map(
            why ->
                Futures.<Void>failed(
                    BluetoothException.Reason.REFUSED, Replacement.wouldReconnect(inUse, why)))
        .orElse(completedFuture(null));
  }

  private CompletableFuture<?> succeed(Replacement old, List<ProfileOffer> offers) {
    return old.replaceBy(offers)
        .whenComplete(
            (result, failure) -> {
              if (failure == null) {
                offers.forEach(offer -> note(offer.name(), result));
                result.loss().ifPresent(why -> host.reconnect(result.parked().peers()));
              } else if (old.parking().isEmpty()) {
                // The predecessor was never disturbed.
                outgoing.remove(old);
              }
            });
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

  private Optional<Replacement> outgoingOf(String name) {
    return outgoing.stream()
        .filter(each -> each.names.contains(name))
        .findAny()
        .or(
            () ->
                host.running(name)
                    .map(
                        run -> {
                          Replacement added = new Replacement(this, run.family);
                          outgoing.add(added);
                          return added;
                        }));
  }
}
