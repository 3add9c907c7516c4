package bt.core.adapter.connect;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Backoff;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.AdapterState;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.core.adapter.context.AdapterContext;
import bt.core.adapter.controller.Stack;
import bt.core.device.Devices;
import bt.core.device.RemoteDevice;
import bt.core.link.Link;
import bt.core.runtime.Futures;
import bt.hci.packet.HciException;
import bt.hci.packet.Status;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Connects by itself: to the last device at power-on, a device's other profiles once one has
 * connected, and devices that were lost with their link or with the controller. On the stack
 * thread.
 */
public final class Reconnection {
  private static final Backoff PAUSES = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));

  /** Half a minute for a device that may well be off, and an hour for one that was lost. */
  static final int POWER_ON_TRIES = 6;

  static final int LOST_TRIES = 64;

  /** Time for a device that has connected one profile to connect the rest itself. */
  static final Duration OTHERS_PAUSE = Duration.ofSeconds(6);

  private static final Logger LOG = System.getLogger(Reconnection.class.getName());

  /** The tries to get one peer back. */
  private final class Retry {
    final Peer peer;
    final Alarm timer;
    final int limit;
    int tries;

    /** Whether an LE link is wanted for its own sake. */
    boolean keepsLink;

    Retry(Peer peer, int limit) {
      this.peer = peer;
      this.timer = new Alarm(context.thread, () -> attempt(this));
      this.limit = limit;
    }

    void pause() {
      timer.set(PAUSES.after(Math.max(0, tries - 1)));
    }

    @Override
    public String toString() {
      return "%s %s, tried %d of %d times".formatted(peer.bearer(), peer.address(), tries, limit);
    }
  }

  /** A link over which a profile has connected. */
  private final class Followed {
    final Alarm others = new Alarm(context.thread);

    /** An LE profile may have no channel of its own that would keep an LE link up. */
    Registration use = () -> {};
  }

  private final AdapterContext context;
  private final Map<Peer, Retry> retries = new LinkedHashMap<>();
  private final Map<Link, Followed> followed = new HashMap<>();

  /** The LE links that stay until either side ends them. */
  private final Set<Link> kept = new HashSet<>();

  private @Nullable Connections connections;
  private AdapterState state = AdapterState.OFF;
  private boolean quiet;

  public Reconnection(AdapterContext context) {
    this.context = context;
  }

  public void setQuiet(boolean quiet) {
    this.quiet = quiet;
  }

  /** The user has turned Bluetooth off, or another user has taken over. */
  public void forgetAll() {
    List.copyOf(retries.keySet()).forEach(this::settle);
  }

  /** The user wants the device, or one of its profiles, to stay away. */
  public void forget(Address address) {
    Stream.of(Bearer.values()).forEach(bearer -> settle(new Peer(address, bearer)));
    followed.forEach(
        (link, each) -> {
          if (link.address().equals(address)) {
            each.others.cancel();
          }
        });
  }

  /** Nor is it the one to connect to at power-on. */
  public void forgetAsLast(Address given, Devices devices) {
    Address address = devices.identityOf(given);
    forget(address);
    for (Bearer bearer : Bearer.values()) {
      if (lastDevice(devices, bearer).equals(Optional.of(address))) {
        devices.adapterValues().remove(lastDeviceKey(bearer));
      }
    }
  }

  /** Keeps an application's LE link until either side ends it, and makes it again if it is lost. */
  public void keepLink(Connections over, Address address) {
    Link link =
        over.stack
            .links
            .find(over.device(address).address(), Bearer.LE)
            .orElseThrow(() -> new BluetoothException(Reason.DISCONNECTED, "the link has ended"));
    if (kept.add(link)) {
      // The use is never closed: it ends with the link.
      link.use();
    }
  }

  public void stateChanged(AdapterState now, Optional<Connections> current) {
    state = now;
    Connections before = connections;
    boolean hasLayers = now != AdapterState.OFF && now != AdapterState.BLE_TURNING_ON;
    Connections next = hasLayers ? current.orElse(null) : null;
    connections = next;
    if (next == null) {
      return;
    }
    if (!next.equals(before)) {
      next.stack.links.onOpen(link -> link.onClose(cause -> closed(next, link)));
    }
    if (now == AdapterState.ON && isEnabled()) {
      for (Bearer bearer : Bearer.values()) {
        lastDevice(next.stack.controller.devices(), bearer)
            .ifPresent(last -> want(new Peer(last, bearer), POWER_ON_TRIES));
      }
    }
    if (now == AdapterState.ON || now == AdapterState.BLE_ON) {
      retries.values().forEach(retry -> retry.timer.set(Duration.ZERO));
    }
  }

  public void deviceChanged(Device device) {
    Connections current = connections;
    if (current != null) {
      for (Bearer bearer : Bearer.values()) {
        // A central that has connected to us over LE cannot be called back.
        current
            .stack
            .links
            .find(device.address(), bearer)
            .filter(link -> bearer == Bearer.CLASSIC || link.isCentral())
            .ifPresent(link -> review(current, link));
      }
    }
  }

  public List<String> describe() {
    return retries.values().stream().map(Retry::toString).toList();
  }

  private void review(Connections over, Link link) {
    boolean inUse = hasProfile(over, link);
    Followed known = followed.get(link);
    if (known == null && inUse) {
      known = follow(over, link);
    }
    if (known != null && link.bearer() == Bearer.LE) {
      known.use.close();
      known.use = inUse ? link.use() : () -> {};
    }
  }

  /** The first profile has connected over the link. */
  private Followed follow(Connections over, Link link) {
    Peer peer = new Peer(link.address(), link.bearer());
    Retry pending = retries.get(peer);
    if (pending != null && !pending.keepsLink) {
      settle(peer);
    }
    if (over.device(peer.address()).snapshot().bonds().contains(peer.bearer())) {
      Devices devices = over.stack.controller.devices();
      devices.adapterValues().put(lastDeviceKey(peer.bearer()), peer.address().toString());
    }
    Followed begun = new Followed();
    followed.put(link, begun);
    if (!over.isConnecting(peer)) {
      begun.others.set(OTHERS_PAUSE, () -> connectOthers(over, peer));
    }
    return begun;
  }

  private void connectOthers(Connections over, Peer peer) {
    if (isEnabled() && Stack.isUp(state, peer.bearer())) {
      Futures.onFailure(
          over.reconnect(peer, false),
          cause -> LOG.log(Level.DEBUG, peer.address() + ": " + cause.getMessage()));
    }
  }

  private void closed(Connections over, Link link) {
    boolean wasKept = kept.remove(link);
    Followed ended = followed.remove(link);
    if (ended != null) {
      ended.others.cancel();
    }
    boolean lost =
        over.stack.controller.gone().isDone()
            || link.endedWith(Status.CONNECTION_TIMEOUT, Status.RESPONSE_TIMEOUT);
    // Profiles hear of the end later, so those that were connected still count.
    if (isEnabled() && lost && (wasKept || (ended != null && hasProfile(over, link)))) {
      Retry retry = want(new Peer(link.address(), link.bearer()), LOST_TRIES);
      retry.keepsLink |= wasKept;
      retry.pause();
    }
  }

  private static boolean hasProfile(Connections over, Link link) {
    Set<String> connected = over.device(link.address()).snapshot().connectedProfiles();
    return !connected.isEmpty()
        && over.stack.profiles.running().stream()
            .anyMatch(run -> run.connectsOver(link.bearer()) && connected.contains(run.name()));
  }

  private Retry want(Peer peer, int tries) {
    return retries.computeIfAbsent(peer, unused -> new Retry(peer, tries));
  }

  private void attempt(Retry retry) {
    Connections current = connections;
    Peer peer = retry.peer;
    if (current == null || !Stack.isUp(state, peer.bearer())) {
      return;
    }
    RemoteDevice device = current.device(peer.address());
    if (!isEnabled() || device.isKeyMissing()) {
      settle(peer);
      return;
    }
    retry.tries++;
    boolean keepsLink =
        retry.keepsLink
            && device.snapshot().policy(ConnectionPolicy.ALL_PROFILES)
                == ConnectionPolicy.AUTO_CONNECT;
    current
        .reconnect(peer, keepsLink)
        .thenRun(keepsLink ? () -> keepLink(current, peer.address()) : () -> {})
        .whenComplete((value, failure) -> tried(current, retry, failure));
  }

  private void tried(Connections over, Retry retry, @Nullable Throwable failure) {
    if (!retry.equals(retries.get(retry.peer)) || over.stack.controller.gone().isDone()) {
      return;
    }
    BluetoothException cause = failure == null ? null : BluetoothException.from(failure);
    if (cause != null && retry.tries < retry.limit && isPassing(cause)) {
      retry.pause();
      return;
    }
    settle(retry.peer);
    if (cause != null) {
      context.events.publish(
          Event.of("reconnect-failed", retry.peer.address())
              .with("reason", String.valueOf(cause.getMessage())));
    }
  }

  /** A device that still holds its half of a lost link turns a page away for a while. */
  private static boolean isPassing(BluetoothException cause) {
    return (cause.reason() != Reason.REFUSED
            && cause.reason() != Reason.UNSUPPORTED
            && cause.reason() != Reason.BUSY)
        || HciException.has(
            cause, Status.LIMITED_RESOURCES, Status.CONNECTION_EXISTS, Status.COMMAND_DISALLOWED);
  }

  private void settle(Peer peer) {
    Optional.ofNullable(retries.remove(peer)).ifPresent(retry -> retry.timer.cancel());
  }

  private boolean isEnabled() {
    return !quiet && context.config().core.reconnect();
  }

  private static String lastDeviceKey(Bearer bearer) {
    return bearer == Bearer.LE ? "last-le-device" : "last-device";
  }

  private static Optional<Address> lastDevice(Devices devices, Bearer bearer) {
    return devices
        .adapterValues()
        .get(lastDeviceKey(bearer))
        .flatMap(Address::tryParse)
        .flatMap(devices::find)
        .filter(device -> device.snapshot().bonds().contains(bearer))
        .map(RemoteDevice::address);
  }
}
