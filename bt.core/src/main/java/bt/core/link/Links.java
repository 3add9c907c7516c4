package bt.core.link;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.MalformedPacketException;
import bt.core.device.RemoteDevice;
import bt.core.runtime.Futures;
import bt.hci.host.AclBuffers;
import bt.hci.host.AclLink;
import bt.hci.packet.ConnectionEvent.DisconnectionComplete;
import bt.hci.packet.ConnectionEvent.ModeChange;
import bt.hci.packet.HciException;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LinkControl;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The links that are up, on both bearers, and their ending. */
public final class Links {
  /** How long a Classic link that nothing uses stays up. */
  static final Duration IDLE_LIMIT = Duration.ofSeconds(30);

  /** The same for an LE link that we made: a sensor's battery pays for it. */
  static final Duration LE_IDLE_LIMIT = Duration.ofSeconds(5);

  /** Longer than any supervision timeout, after which the controller must report the end. */
  private static final Duration DISCONNECT_LIMIT = Duration.ofSeconds(45);

  private final Controller controller;
  private final Map<Bearer, AclBuffers> buffers;
  private final Map<Integer, Link> byHandle = new LinkedHashMap<>();
  private final Map<Link, Alarm> idleTimers = new HashMap<>();
  private final Map<Link, CompletableFuture<Void>> ending = new HashMap<>();
  private final Set<Link> sniffing = new HashSet<>();
  private final List<Consumer<Link>> openListeners = new ArrayList<>();

  public Links(Controller controller, Map<Bearer, AclBuffers> buffers) {
    this.controller = controller;
    this.buffers = buffers;
    controller.on(DisconnectionComplete.class, this::disconnected);
    controller.on(ModeChange.class, this::modeChanged);
    controller.onGone(cause -> all().forEach(link -> remove(link, cause)));
  }

  /** Calls back for each new link, before any of its data is handled. */
  public void onOpen(Consumer<Link> listener) {
    openListeners.add(listener);
  }

  public List<Link> all() {
    return List.copyOf(byHandle.values());
  }

  public Optional<Link> find(int handle) {
    return Optional.ofNullable(byHandle.get(handle));
  }

  public Optional<Link> find(Address address, Bearer bearer) {
    return byHandle.values().stream()
        .filter(link -> link.bearer() == bearer && link.address().equals(address))
        .findAny();
  }

  /** Takes note of a Classic connection that the controller has made. */
  public Link openClassic(Address address, int handle, boolean central) {
    return open(address, null, handle, central);
  }

  /** Takes note of an LE connection that the controller has made. */
  public Link openLe(Address identity, int handle, boolean central, LinkAddresses addresses) {
    return open(identity, addresses, handle, central);
  }

  /** Gives a link the identity that pairing has revealed, and returns the device under it. */
  public RemoteDevice identify(Link link, LeAddress identity) {
    Address former = link.address();
    if (!former.equals(identity.address())) {
      RemoteDevice left = controller.device(former);
      left.setPairing(false);
      left.setLinked(Bearer.LE, false);
    }
    RemoteDevice device = controller.devices().identify(former, identity);
    if (link.isOpen() && !former.equals(identity.address())) {
      device.setLinked(Bearer.LE, true);
      link.setAddress(identity.address());
    }
    return device;
  }

  private Link open(
      Address address, @Nullable LinkAddresses addresses, int handle, boolean central) {
    Bearer bearer = addresses == null ? Bearer.CLASSIC : Bearer.LE;
    AclBuffers shared = buffers.get(bearer);
    if (shared == null) {
      throw new MalformedPacketException("a connection on a bearer that the controller lacks");
    }
    BluetoothException replaced =
        new BluetoothException(Reason.DISCONNECTED, "a new link took its place");
    find(handle).ifPresent(stale -> remove(stale, replaced));
    if (bearer == Bearer.CLASSIC) {
      find(address, bearer).ifPresent(stale -> remove(stale, replaced));
    }
    AclLink acl = controller.hci().openLink(handle, bearer, shared);
    Link link = new Link(address, addresses, handle, central, acl, this::watchIdleness);
    byHandle.put(handle, link);
    if (bearer == Bearer.CLASSIC || central) {
      idleTimers.put(link, new Alarm(controller.stack()));
      watchIdleness(link);
    }
    controller.device(address).setLinked(bearer, true);
    openListeners.forEach(listener -> listener.accept(link));
    return link;
  }

  /** Completes when the link is gone. */
  public CompletableFuture<Void> disconnect(Link link, Status reason) {
    if (reason.equals(Status.AUTHENTICATION_FAILURE)) {
      // The peer can put the end off, and must not use its channels meanwhile.
      link.acl().silence();
    }
    CompletableFuture<Void> ended = ending.get(link);
    if (ended != null || !link.isOpen()) {
      return ended != null ? ended.copy() : Futures.done();
    }
    CompletableFuture<Void> reported = new CompletableFuture<>();
    controller.stack().deadline(reported, DISCONNECT_LIMIT, "the end of the link");
    CompletableFuture<Void> result = new CompletableFuture<>();
    ending.put(link, result);
    result.thenAccept(reported::complete);
    // The link must be gone before anyone hears, or they would find it and wait for it again.
    Futures.onFailure(
        reported,
        cause -> {
          ending.remove(link);
          remove(link, cause);
          result.completeExceptionally(cause);
        });
    // A refusal means that it is ending already, unless the controller has never heard of it.
    Futures.onFailure(
        controller.send(LinkControl.disconnect(link.handle(), reason)),
        cause -> {
          if (HciException.has(cause, Status.UNKNOWN_CONNECTION)) {
            remove(link, cause);
          }
        });
    return result.copy();
  }

  /** Ends a link whose encryption cannot be trusted. */
  public void refuseEncryption(Link link) {
    controller.counters().add("link.encryption-refused");
    disconnect(link, Status.AUTHENTICATION_FAILURE);
  }

  /** Completes when a link that is being ended is gone, and at once for any other. */
  public Optional<CompletableFuture<Void>> endOf(Link link) {
    return Optional.ofNullable(ending.get(link)).map(Futures::settled);
  }

  /**
   * Takes the link out of the sniff mode that a peer has put it in, which is too slow for media.
   */
  public void wake(Link link) {
    if (sniffing.remove(link)) {
      controller.send(LinkControl.exitSniffMode(link.handle()));
    }
  }

  private void modeChanged(ModeChange event) {
    if (event.status().isSuccess()) {
      find(event.handle()).ifPresent(event.sniff() ? sniffing::add : sniffing::remove);
    }
  }

  private void disconnected(DisconnectionComplete event) {
    if (event.status().isSuccess()) {
      find(event.handle()).ifPresent(link -> remove(link, whyItEnded(event.reason())));
    }
  }

  private static HciException whyItEnded(Status reason) {
    return new HciException(
        reason.equals(Status.MIC_FAILURE)
            ? "the link ended, as the two sides' keys differ (unpair on both, and pair again)"
            : "the link ended",
        reason);
  }

  private void remove(Link link, BluetoothException cause) {
    if (!byHandle.remove(link.handle(), link)) {
      return;
    }
    Optional.ofNullable(idleTimers.remove(link)).ifPresent(Alarm::cancel);
    sniffing.remove(link);
    controller.hci().closeLink(link.handle());
    link.close(
        new BluetoothException(Reason.DISCONNECTED, String.valueOf(cause.getMessage()), cause));
    controller
        .device(link.address())
        .setLinked(link.bearer(), find(link.address(), link.bearer()).isPresent());
    Optional.ofNullable(ending.remove(link)).ifPresent(ended -> ended.complete(null));
  }

  private void watchIdleness(Link link) {
    Alarm timer = idleTimers.get(link);
    if (timer != null && link.isIdle()) {
      timer.set(
          link.bearer() == Bearer.LE ? LE_IDLE_LIMIT : IDLE_LIMIT,
          () -> disconnect(link, Status.REMOTE_USER_TERMINATED));
    } else if (timer != null) {
      timer.cancel();
    }
  }
}
