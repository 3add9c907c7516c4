package bt.core.profile.channel;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Listening;
import bt.core.profile.scope.Scope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The places of every protocol at which profiles listen. A port stays open while it passes from one
 * version of a profile to the next.
 */
final class Ports {
  /**
   * A profile's claim to a place.
   *
   * @param wanted what it asked for, which may have left a choice
   */
  record Listener(Endpoint endpoint, Endpoint wanted, Scope scope, Channel.Acceptor acceptor) {
    String port() {
      return endpoint.toString();
    }
  }

  private final Set<String> reserved;
  private final Function<Endpoint, Registration> open;

  /** Settled on the profile's thread, so that it can be told its place, or of a clash. */
  private final List<Listener> claims = new ArrayList<>();

  /** Changed on the stack thread. */
  private final Map<String, Listener> bound = new ConcurrentHashMap<>();

  /** Belongs to the stack thread. */
  private final Map<String, Registration> opened = new HashMap<>();

  /**
   * Takes the places that the core serves itself.
   *
   * @param open opens a port in its protocol, on the stack thread
   */
  Ports(List<Endpoint> reserved, Function<Endpoint, Registration> open) {
    this.reserved = reserved.stream().map(Endpoint::toString).collect(Collectors.toSet());
    this.open = open;
  }

  /** On the profile's thread. */
  Listening listen(Endpoint wanted, Scope scope, Channel.Acceptor acceptor) {
    Listener listener = claim(wanted, scope, acceptor);
    Registration binding = scope.borrow(() -> bind(listener));
    Registration claim = scope.hold(() -> withdraw(listener));
    return new Listening() {
      @Override
      public int place() {
        return listener.endpoint().place();
      }

      @Override
      public void close() {
        binding.close();
        claim.close();
      }
    };
  }

  /** Who listens there now. On any thread. */
  Optional<Listener> at(String port) {
    return Optional.ofNullable(bound.get(port));
  }

  /** Each port with who has it. */
  Map<String, String> describe() {
    Map<String, String> described = new TreeMap<>();
    reserved.forEach(port -> described.put(port, "the core"));
    bound.forEach((port, listener) -> described.put(port, listener.scope().name));
    return described;
  }

  /** A successor that leaves the choice to us gets its predecessor's places, in their order. */
  private synchronized Listener claim(Endpoint wanted, Scope scope, Channel.Acceptor acceptor) {
    Stream<Endpoint> before =
        claims.stream()
            .filter(old -> scope.thread.succeeds(old.scope()) && isSameChoice(old.wanted(), wanted))
            .map(old -> wanted.at(old.endpoint().place()));
    // A place that a dormant family has claimed is the last choice, since both may come to run.
    Stream<Endpoint> others =
        wanted
            .places()
            .mapToObj(wanted::at)
            .sorted(Comparator.comparing(place -> claimantsOf(place).findAny().isPresent()));
    Endpoint free =
        Stream.concat(before, others)
            .filter(place -> holderOf(place, scope).isEmpty())
            .findFirst()
            .orElseThrow(
                () ->
                    new BluetoothException(
                        BluetoothException.Reason.BUSY,
                        wanted
                            + " is taken"
                            + holderOf(wanted, scope).map(holder -> " by " + holder).orElse("")));
    Listener listener = new Listener(free, wanted, scope, acceptor);
    claims.add(listener);
    return listener;
  }

  private static boolean isSameChoice(Endpoint one, Endpoint other) {
    return one.protocol().equals(other.protocol())
        && Arrays.equals(one.places().toArray(), other.places().toArray());
  }

  /** Another family's claim does not count while it is dormant, as it may be rolled back. */
  private Optional<String> holderOf(Endpoint place, Scope asker) {
    return reserved.contains(place.toString())
        ? Optional.of("the core")
        : claimantsOf(place)
            .filter(holder -> !asker.thread.succeeds(holder))
            .filter(holder -> holder.thread.equals(asker.thread) || !holder.thread.isDormant())
            .map(holder -> holder.name)
            .findAny();
  }

  private Stream<Scope> claimantsOf(Endpoint place) {
    String port = place.toString();
    return claims.stream().filter(claim -> claim.port().equals(port)).map(Listener::scope);
  }

  private synchronized void withdraw(Listener listener) {
    claims.remove(listener);
  }

  private Registration bind(Listener listener) {
    String port = listener.port();
    Listener before = bound.put(port, listener);
    if (before == null || !before.endpoint().equals(listener.endpoint())) {
      close(port);
      opened.put(port, open.apply(listener.endpoint()));
    }
    return () -> {
      if (bound.remove(port, listener)) {
        close(port);
      }
    };
  }

  private void close(String port) {
    Optional.ofNullable(opened.remove(port)).ifPresent(Registration::close);
  }
}
