package bt.core.profile;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.core.l2cap.L2capChannel;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * The PSMs and fixed channels on which profiles listen. A port stays open in L2CAP while it passes
 * from one version of a profile to the next.
 */
public final class Ports {
  private static final class Port {
    final Object terms;
    Registration listening = () -> {};
    Scope scope;
    Channel.Acceptor acceptor;

    Port(Object terms, Scope scope, Channel.Acceptor acceptor) {
      this.terms = terms;
      this.scope = scope;
      this.acceptor = acceptor;
    }
  }

  private final Set<String> reserved;

  /** Settled on the profile's thread, so that a clash can be thrown at the profile. */
  private final Map<String, Scope> claims = new ConcurrentHashMap<>();

  /** Belongs to the stack thread. */
  private final Map<String, Port> ports = new HashMap<>();

  /** Takes the names of the ports that the core serves itself. */
  public Ports(String... reserved) {
    this.reserved = Set.of(reserved);
  }

  public static String psm(int psm) {
    return "PSM 0x%04X".formatted(psm);
  }

  public static String fixedChannel(int id) {
    return "fixed channel 0x%04X".formatted(id);
  }

  static String lePsm(int psm) {
    return "LE PSM 0x%02X".formatted(psm);
  }

  /** Each port with who has it. */
  public Map<String, String> describe() {
    Map<String, String> described = new TreeMap<>();
    reserved.forEach(name -> described.put(name, "the core"));
    claims.forEach((name, scope) -> described.put(name, scope.name));
    return described;
  }

  /**
   * On the profile's thread.
   *
   * @param terms what L2CAP is told besides the name, such as the MTU
   * @param listen opens the port in L2CAP
   */
  Registration open(
      String name,
      Object terms,
      Scope scope,
      Channel.Acceptor acceptor,
      Function<L2capChannel.Acceptor, Registration> listen) {
    Scope holder =
        scope.isDormant()
            ? claims.get(name)
            : reserved.contains(name) ? null : claims.putIfAbsent(name, scope);
    if (reserved.contains(name)
        || (holder != null && !(scope.isDormant() && scope.family.succeeds(holder)))) {
      throw new BluetoothException(
          BluetoothException.Reason.BUSY,
          name + " is taken by " + (holder == null ? "the core" : holder.name));
    }
    boolean claimsLater = scope.isDormant();
    Registration borrowed =
        scope.borrow(
            () -> {
              if (claimsLater) {
                claims.put(name, scope);
              }
              return bind(name, new Port(terms, scope, acceptor), listen);
            });
    return scope.hold(
        () -> {
          borrowed.close();
          claims.remove(name, scope);
        });
  }

  /** On the stack thread: gives a channel that nobody has seen to whoever has its port now. */
  void offerAgain(Conduit conduit) {
    conduit
        .port
        .map(ports::get)
        .ifPresent(port -> ScopedChannel.offer(conduit, port.scope, port.acceptor));
  }

  private Registration bind(
      String name, Port wanted, Function<L2capChannel.Acceptor, Registration> listen) {
    Scope scope = wanted.scope;
    Port existing = ports.get(name);
    Port port = existing != null && existing.terms.equals(wanted.terms) ? existing : wanted;
    port.scope = scope;
    port.acceptor = wanted.acceptor;
    if (!port.equals(existing)) {
      Optional.ofNullable(ports.put(name, port)).ifPresent(old -> old.listening.close());
      port.listening =
          listen.apply(
              new L2capChannel.Acceptor() {
                @Override
                public L2capChannel.Listener opened(L2capChannel channel) {
                  return accept(name, port, channel);
                }

                @Override
                public Optional<BluetoothException> refusal(Address device) {
                  return port.scope.refusal(device);
                }
              });
    }
    return () -> {
      if (port.scope.equals(scope) && ports.remove(name, port)) {
        port.listening.close();
      }
    };
  }

  private static Conduit accept(String name, Port port, L2capChannel channel) {
    Conduit conduit =
        new Conduit(channel, Optional.of(name), port.scope.family.lender, port.scope.family.budget);
    ScopedChannel.offer(conduit, port.scope, port.acceptor);
    return conduit;
  }
}
