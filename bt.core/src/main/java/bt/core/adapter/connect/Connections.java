package bt.core.adapter.connect;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.Right;
import bt.core.adapter.controller.Stack;
import bt.core.device.ControllerInfo;
import bt.core.device.Policies;
import bt.core.device.RemoteDevice;
import bt.core.link.Link;
import bt.core.profile.ProfileRun;
import bt.core.runtime.Futures;
import bt.core.runtime.Turns;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Connects and disconnects devices, across links and profiles. On the stack thread. */
public final class Connections {
  private static final Duration DISCONNECT_LIMIT = Duration.ofMillis(1500);

  /** The requests for one peer. A user's may meet the adapter's own try, so they take turns. */
  private final class Queue {
    final Turns turns = new Turns(stack.thread);

    /** The link over which one of them has read the SDP records. */
    @Nullable Link searched;
  }

  public final Stack stack;
  public final Pairings pairings;

  private final LeServices leServices;
  private final Map<Peer, Queue> queues = new HashMap<>();
  private final List<ConnectRequest> open = new ArrayList<>();

  public Connections(Stack stack) {
    this.stack = stack;
    this.pairings = new Pairings(stack);
    this.leServices = new LeServices(stack);
  }

  /** LE for a device that has been met on LE alone, or if there is nothing else. */
  public Bearer bearerOf(Address address) {
    Set<Bearer> met = device(address).snapshot().bearers();
    ControllerInfo info = stack.controller.info();
    boolean leAlone =
        !met.contains(Bearer.CLASSIC)
            && (met.contains(Bearer.LE) || stack.le.advertisedBy(address).isPresent());
    return (leAlone && info.has(Bearer.LE)) || !info.has(Bearer.CLASSIC)
        ? Bearer.LE
        : Bearer.CLASSIC;
  }

  boolean isConnecting(Peer peer) {
    return queues.containsKey(peer);
  }

  /** Connects every profile that the two share. To a device on LE alone, a link will do. */
  public CompletableFuture<Void> connect(Address address, Caller caller) {
    Bearer bearer = bearerOf(address);
    ConnectRequest request = begin(address, profiles());
    CompletableFuture<Void> first = over(bearer, request, () -> caller.require(Right.ADMINISTER));
    return bearer == Bearer.LE
        ? finish(request, first, true)
        : finish(request, first.thenCompose(unused -> overLeToo(request)), false);
  }

  public CompletableFuture<Void> connect(Address address, String profile, Caller caller) {
    ProfileRun run = running(profile);
    Optional<BluetoothException> refusal = run.refusal(address);
    if (refusal.isPresent()) {
      return failedFuture(refusal.get());
    }
    if (run.bearer() == Bearer.CLASSIC
        && bearerOf(address) == Bearer.LE
        && stack.le.isLeOnly(address)) {
      return Futures.failed(Reason.UNSUPPORTED, "it has LE alone, and the profile needs Classic");
    }
    ConnectRequest request = begin(address, List.of(run));
    return finish(
        request, over(run.bearer(), request, () -> caller.require(Right.ADMINISTER)), false);
  }

  /**
   * Connects the bearer's profiles that may connect by themselves, and begins no pairing.
   *
   * @param linkWillDo whether an LE link is wanted for its own sake
   */
  CompletableFuture<Void> reconnect(Peer peer, boolean linkWillDo) {
    Device device = device(peer.address()).snapshot();
    List<ProfileRun> runs =
        profiles().stream()
            .filter(run -> run.connectsOver(peer.bearer()))
            .filter(run -> device.policy(run.name()) == ConnectionPolicy.AUTO_CONNECT)
            .toList();
    if (runs.isEmpty() && !linkWillDo) {
      return Futures.done();
    }
    Runnable refusePairing =
        () -> {
          throw new BluetoothException(Reason.REFUSED, "it is not bonded");
        };
    ConnectRequest request = begin(peer.address(), runs);
    return finish(request, over(peer.bearer(), request, refusePairing), linkWillDo);
  }

  /** The profiles take their leave, then the protocols under them, and then the links end. */
  public CompletableFuture<Void> disconnect(Address given) {
    Address address = device(given).address();
    open.stream()
        .filter(request -> request.address.equals(address))
        .forEach(ConnectRequest::overrule);
    stack.pager.cancel(address, ConnectRequest.overruled());
    stack.le.cancel(address, ConnectRequest.overruled());
    List<ProfileRun> protocols =
        stack.profiles.running().stream().filter(ProfileRun::isProtocol).toList();
    CompletableFuture<Void> left =
        leave(address, profiles()).thenCompose(unused -> leave(address, protocols));
    return Futures.settled(
            stack.thread.deadline(left, DISCONNECT_LIMIT, "the protocols to disconnect"))
        .thenCompose(unused -> endLinks(address, bearer -> true));
  }

  /** A profile on a fixed channel can be disconnected only by ending the LE link. */
  public CompletableFuture<Void> disconnect(Address given, String profile) {
    Address address = device(given).address();
    ProfileRun run = running(profile);
    Predicate<Bearer> carries = bearer -> bearer == Bearer.LE && run.hasFixedChannelTo(address);
    return leave(address, List.of(run)).thenCompose(unused -> endLinks(address, carries));
  }

  /** Ends what the device's policies forbid now, and did not before. */
  public CompletableFuture<Void> enforcePolicies(Device before) {
    Device now = device(before.address()).snapshot();
    stack.le.update();
    if (Policies.forbidAll(now)) {
      return disconnect(now.address());
    }
    List<ProfileRun> changed =
        profiles().stream()
            .filter(run -> isForbidden(before, run) != isForbidden(now, run))
            .toList();
    List<ProfileRun> forbidden = changed.stream().filter(run -> isForbidden(now, run)).toList();
    // A fixed channel opens only with its link.
    boolean renewLe = changed.stream().anyMatch(run -> run.bearer() == Bearer.LE);
    return leave(now.address(), forbidden)
        .thenCompose(
            unused -> {
              forbidden.forEach(run -> run.closeForbiddenChannels(now.address()));
              return endLinks(now.address(), bearer -> renewLe && bearer == Bearer.LE);
            });
  }

  private CompletableFuture<Void> endLinks(Address address, Predicate<Bearer> which) {
    return stack.disconnect(
        link -> link.address().equals(address) && which.test(link.bearer()),
        Status.REMOTE_USER_TERMINATED);
  }

  private static boolean isForbidden(Device device, ProfileRun run) {
    return device.policy(run.name()) == ConnectionPolicy.FORBIDDEN;
  }

  /** Without the protocols, which have no policy and connect only for their users. */
  private List<ProfileRun> profiles() {
    return stack.profiles.running().stream().filter(run -> !run.isProtocol()).toList();
  }

  private ProfileRun running(String profile) {
    return profiles().stream()
        .filter(run -> run.name().equalsIgnoreCase(profile))
        .findAny()
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.NOT_READY, "no profile named '" + profile + "' is running"));
  }

  RemoteDevice device(Address address) {
    return stack.controller.device(address);
  }

  private ConnectRequest begin(Address address, List<ProfileRun> runs) {
    ConnectRequest request = new ConnectRequest(stack, device(address).address(), runs);
    open.add(request);
    return request;
  }

  private CompletableFuture<Void> finish(
      ConnectRequest request, CompletableFuture<Void> steps, boolean linkWillDo) {
    return Futures.tidied(
        steps.thenRun(() -> request.finish(linkWillDo)), () -> open.remove(request));
  }

  private CompletableFuture<Void> inTurn(
      ConnectRequest request, Bearer bearer, Function<Queue, CompletableFuture<Void>> work) {
    Peer peer = new Peer(request.address, bearer);
    Queue queue = queues.computeIfAbsent(peer, unused -> new Queue());
    Runnable dropIfIdle =
        () -> {
          if (queue.turns.isIdle()) {
            queues.remove(peer, queue);
          }
        };
    return Futures.tidied(
        queue.turns.take(() -> request.tryBearer(bearer, () -> work.apply(queue))),
        () -> stack.thread.execute(dropIfIdle));
  }

  private CompletableFuture<Void> over(
      Bearer bearer, ConnectRequest request, Runnable checkMayPair) {
    if (bearer == Bearer.LE) {
      return overLe(request);
    }
    return inTurn(
        request,
        Bearer.CLASSIC,
        queue ->
            secure(request.address, checkMayPair)
                .thenCompose(unused -> servicesOf(request.address, queue))
                .thenCompose(services -> request.connectProfiles(Bearer.CLASSIC, services)));
  }

  private CompletableFuture<Void> secure(Address address, Runnable checkMayPair) {
    if (device(address).linkKey().isPresent()) {
      return stack.pager.connect(address).thenCompose(stack.security::secure);
    }
    checkMayPair.run();
    return pairings.bond(address, Bearer.CLASSIC);
  }

  /**
   * A request that waited behind another, as an update's does behind the adapter's own, takes that
   * one's answer. Profiles that are connected need nothing, so the device is called only once.
   */
  private CompletableFuture<Set<UUID>> servicesOf(Address address, Queue queue) {
    Link link = stack.links.find(address, Bearer.CLASSIC).orElse(null);
    if (link != null && link.equals(queue.searched)) {
      return completedFuture(device(address).snapshot().uuids());
    }
    return stack
        .sdp
        .refreshUuids(address)
        .thenApply(
            services -> {
              queue.searched = link;
              return services;
            });
  }

  /**
   * Many dual-mode devices never advertise, so a link is sought only for a service that is known.
   */
  private CompletableFuture<Void> overLeToo(ConnectRequest request) {
    CompletableFuture<Boolean> worthIt =
        stack.links.find(request.address, Bearer.LE).isPresent()
            ? completedFuture(!request.runsOn(Bearer.LE).isEmpty())
            : request.appliesOverLe(leServices.known(request.address));
    return worthIt.thenCompose(yes -> yes ? overLe(request) : Futures.done());
  }

  private CompletableFuture<Void> overLe(ConnectRequest request) {
    return inTurn(
        request, Bearer.LE, queue -> stack.le.over(request.address, link -> overLe(request, link)));
  }

  private CompletableFuture<Void> overLe(ConnectRequest request, Link link) {
    if (request.runsOn(Bearer.LE).isEmpty()) {
      return Futures.done();
    }
    return link.during(leServices.discover(link.address()))
        .thenCompose(services -> link.during(request.connectProfiles(Bearer.LE, services)));
  }

  private CompletableFuture<Void> leave(Address address, List<ProfileRun> runs) {
    return Futures.settled(Futures.all(runs.stream().map(run -> leave(address, run))));
  }

  private CompletableFuture<Void> leave(Address address, ProfileRun run) {
    Registration shown = device(address).show(run.name(), ConnectionState.DISCONNECTING);
    CompletableFuture<Void> asked = run.ask(profile -> profile.disconnect(address));
    return Futures.tidied(
        stack.thread.deadline(asked, DISCONNECT_LIMIT, "the profile to disconnect"), shown::close);
  }
}
