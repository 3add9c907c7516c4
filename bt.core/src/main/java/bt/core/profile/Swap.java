package bt.core.profile;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.core.runtime.Futures;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The families that are parked, or being succeeded, while an installer works. On the stack thread.
 */
final class Swap {
  /** What a swap needs of the supervisor. */
  interface Host {
    /** The running profile of that name. */
    Optional<ProfileRun> running(String name);

    Family dormantFamily(String name, Set<Scope> predecessors);

    /** The runs have woken, and take the place of any others of their names. */
    void install(List<ProfileRun> runs);

    /** These profiles' connections were lost, and are to be made again. */
    void reconnect(Map<String, Set<Address>> connections);

    void reconcile();
  }

  /** A family that is on its way out, or parked. */
  private static final class Outgoing {
    final Family family;
    final Bearer bearer;
    final Set<String> names;
    final Set<Scope> scopes;
    @Nullable CompletableFuture<Estate> estate;
    @Nullable Succession succession;

    Outgoing(Family family) {
      List<ProfileRun> members = family.members();
      this.family = family;
      this.bearer = members.get(0).offer.bearer();
      this.names = members.stream().map(ProfileRun::name).collect(Collectors.toSet());
      this.scopes =
          family.parts(members).stream().map(part -> part.scope).collect(Collectors.toSet());
    }

    CompletableFuture<Estate> park() {
      if (estate == null) {
        estate =
            family.members().isEmpty()
                ? completedFuture(new Estate(Map.of(), Map.of(), Set.of()))
                : Parking.park(family);
      }
      return estate;
    }
  }

  private final Host host;
  private final List<Outgoing> outgoing = new ArrayList<>();

  Swap(Host host) {
    this.host = host;
  }

  /** The profiles that are the swap's affair, so that nothing else may start under their names. */
  Set<String> names() {
    return outgoing.stream().flatMap(each -> each.names.stream()).collect(Collectors.toSet());
  }

  /** Parks the run's whole family, because its bundle is going. */
  void park(ProfileRun run) {
    outgoingOf(run.name()).orElseThrow().park();
  }

  /** Has each family of offers take over from the one that has its names, if there is one. */
  CompletableFuture<Void> succeed(Collection<List<ProfileOffer>> families) {
    List<CompletableFuture<Boolean>> results = new ArrayList<>();
    for (List<ProfileOffer> offers : families) {
      offers.stream()
          .flatMap(offer -> outgoingOf(offer.name()).stream())
          .findFirst()
          .filter(old -> old.succession == null)
          .ifPresent(old -> results.add(succeed(old, offers)));
    }
    return Futures.all(results.stream());
  }

  /** Gives up on the families that pass the test, closing what they have parked. */
  CompletableFuture<Void> drop(Predicate<Bearer> which, String reason) {
    List<Outgoing> dropped = outgoing.stream().filter(each -> which.test(each.bearer)).toList();
    outgoing.removeAll(dropped);
    dropped.forEach(
        each ->
            Optional.ofNullable(each.succession).ifPresent(succession -> succession.fail(reason)));
    return Futures.all(
        dropped.stream()
            .flatMap(each -> Stream.ofNullable(each.estate))
            .map(
                parked ->
                    parked.thenAccept(
                        estate -> {
                          estate.release();
                          host.reconnect(estate.connected());
                        })));
  }

  private CompletableFuture<Boolean> succeed(Outgoing old, List<ProfileOffer> offers) {
    AtomicReference<Map<String, Set<Address>>> connected = new AtomicReference<>(Map.of());
    old.names.addAll(offers.stream().map(ProfileOffer::name).toList());
    Succession succession =
        new Succession(
            host.dormantFamily(offers.get(0).family(), old.scopes),
            offers,
            old::park,
            (done, estate) -> {
              connected.set(estate.connected());
              outgoing.remove(old);
              host.install(done.successors);
            },
            host::reconcile);
    old.succession = succession;
    return succession.result.whenComplete(
        (inherited, failure) -> {
          old.succession = null;
          if (failure == null && !inherited) {
            host.reconnect(Objects.requireNonNull(connected.get()));
          } else if (failure != null && old.estate == null) {
            // The predecessor was never disturbed.
            outgoing.remove(old);
          }
        });
  }

  private Optional<Outgoing> outgoingOf(String name) {
    return outgoing.stream()
        .filter(each -> each.names.contains(name))
        .findAny()
        .or(
            () ->
                host.running(name)
                    .map(
                        run -> {
                          Outgoing added = new Outgoing(run.family);
                          outgoing.add(added);
                          return added;
                        }));
  }
}
