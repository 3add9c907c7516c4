package bt.core.adapter;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Backoff;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterState;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Connects by itself: to the last device at power-on, a device's other profiles once one has
 * connected, and devices that were lost with their link or with the controller. On the stack
 * thread.
 */
final class Reconnection {
  private static final Backoff PAUSES = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));

  /** Half a minute for a device that may well be off, and an hour for one that was lost. */
  static final int POWER_ON_TRIES = 6;

  static final int LOST_TRIES = 64;

  /** Time for a device that has connected one profile to connect the rest itself. */
  static final Duration OTHERS_PAUSE = Duration.ofSeconds(6);

  private static final String LAST_DEVICE = "last-device";
  private static final Logger LOG = System.getLogger(Reconnection.class.getName());

  private record Peer(Address address, Bearer bearer) {}

  private static final class Debt {
    final Alarm timer;
    final int limit;
    int tries;

    Debt(Alarm timer, int limit) {
      this.timer = timer;
      this.limit = limit;
    }
  }

  private final Surroundings around;
  private final Map<Peer, Debt> debts = new LinkedHashMap<>();

  /** The devices that have connected a profile on their present Classic link. */
  private final Map<Address, Alarm> followed = new HashMap<>();

  private @Nullable Stack stack;
  private AdapterState state = AdapterState.OFF;
  private boolean quiet;

  Reconnection(Surroundings around) {
    this.around = around;
  }

  void setQuiet(boolean quiet) {
    this.quiet = quiet;
  }

  /** The user has turned Bluetooth off, or another user has taken over. */
  void forgetAll() {
    List.copyOf(debts.keySet()).forEach(this::settle);
  }

  /** The user wants the device, or one of its profiles, to stay away. */
  void forget(Address address) {
    Stream.of(Bearer.values()).forEach(bearer -> settle(new Peer(address, bearer)));
    leaveOthers(address);
  }

  /** Nor is it the one to connect to at power-on. */
  void forgetAsLast(Address address, Devices devices) {
    forget(address);
    if (lastDevice(devices).equals(Optional.of(address))) {
      devices.adapterValues().remove(LAST_DEVICE);
    }
  }

  /** Makes an LE link for an application, which stays until either side ends it. */
  CompletableFuture<Void> connectLe(Stack over, Address address) {
    // The use is never closed: it ends with the link.
    return over.le
        .connect(address)
        .thenAccept(
            link -> {
              link.use();
              link.onClose(cause -> oweIfLost(over, link));
            });
  }

  void stateChanged(AdapterState now, Optional<Stack> current) {
    state = now;
    Stack before = stack;
    Stack next = current.filter(unused -> now != AdapterState.OFF).orElse(null);
    stack = next;
    if (next == null) {
      return;
    }
    if (!next.equals(before)) {
      next.links.onOpen(link -> follow(next, link));
    }
    if (now == AdapterState.ON) {
      lastDevice(next.controller.devices())
          .ifPresent(last -> owe(new Peer(last, Bearer.CLASSIC), POWER_ON_TRIES));
    }
    if (now == AdapterState.ON || now == AdapterState.BLE_ON) {
      debts.forEach((peer, debt) -> debt.timer.set(Duration.ZERO, () -> attempt(peer, debt)));
    }
  }

  void deviceChanged(Device device) {
    Stack current = stack;
    Address address = device.address();
    if (current == null
        || followed.containsKey(address)
        || !hasClassicProfile(current, device)
        || current.links.find(address, Bearer.CLASSIC).isEmpty()) {
      return;
    }
    settle(new Peer(address, Bearer.CLASSIC));
    if (device.bonds().contains(Bearer.CLASSIC)) {
      current.controller.devices().adapterValues().put(LAST_DEVICE, address.toString());
    }
    Alarm others = new Alarm(around.thread());
    followed.put(address, others);
    if (!current.connections.isConnecting(address)) {
      others.set(
          OTHERS_PAUSE,
          () -> {
            if (isEnabled() && state == AdapterState.ON) {
              Futures.onFailure(
                  current.connections.reconnect(address),
                  cause -> LOG.log(Level.DEBUG, address + ": " + cause.getMessage()));
            }
          });
    }
  }

  List<String> describe() {
    return debts.entrySet().stream()
        .map(
            entry ->
                "%s %s, tried %d of %d times"
                    .formatted(
                        entry.getKey().bearer(),
                        entry.getKey().address(),
                        entry.getValue().tries,
                        entry.getValue().limit))
        .toList();
  }

  private void leaveOthers(Address address) {
    Optional.ofNullable(followed.get(address)).ifPresent(Alarm::cancel);
  }

  private void follow(Stack over, Link link) {
    if (link.bearer() == Bearer.CLASSIC) {
      link.onClose(
          cause -> {
            leaveOthers(link.address());
            // Profiles hear of the end later, so those that were connected still count.
            if (followed.remove(link.address()) != null
                && hasClassicProfile(
                    over, over.controller.devices().get(link.address()).snapshot())) {
              oweIfLost(over, link);
            }
          });
    }
  }

  private static boolean hasClassicProfile(Stack over, Device device) {
    return !device.connectedProfiles().isEmpty()
        && over.profiles.running().stream()
            .anyMatch(
                run ->
                    run.bearer() == Bearer.CLASSIC
                        && device.connectedProfiles().contains(run.name()));
  }

  private void oweIfLost(Stack over, Link link) {
    if (over.controller.gone().isDone()
        || link.endedWith(Status.CONNECTION_TIMEOUT, Status.RESPONSE_TIMEOUT)) {
      Peer peer = new Peer(link.address(), link.bearer());
      owe(peer, LOST_TRIES).ifPresent(debt -> retry(peer, debt));
    }
  }

  private Optional<Debt> owe(Peer peer, int tries) {
    return isEnabled()
        ? Optional.of(
            debts.computeIfAbsent(peer, unused -> new Debt(new Alarm(around.thread()), tries)))
        : Optional.empty();
  }

  private void retry(Peer peer, Debt debt) {
    debt.timer.set(PAUSES.after(Math.max(0, debt.tries - 1)), () -> attempt(peer, debt));
  }

  private void attempt(Peer peer, Debt debt) {
    Stack current = stack;
    if (current == null
        || !(state == AdapterState.ON
            || (state == AdapterState.BLE_ON && peer.bearer() == Bearer.LE))) {
      return;
    }
    Device device = current.controller.devices().get(peer.address()).snapshot();
    if (!isEnabled()
        || current.controller.devices().get(peer.address()).isKeyMissing()
        || (peer.bearer() == Bearer.LE
            && device.policy(ConnectionPolicy.ALL_PROFILES) != ConnectionPolicy.AUTO_CONNECT)) {
      settle(peer);
      return;
    }
    debt.tries++;
    CompletableFuture<Void> tried =
        peer.bearer() == Bearer.LE
            ? connectLe(current, peer.address())
            : current.connections.reconnect(peer.address());
    tried.whenComplete(
        (value, failure) -> {
          if (!debt.equals(debts.get(peer)) || current.controller.gone().isDone()) {
            return;
          }
          BluetoothException cause = failure == null ? null : BluetoothException.from(failure);
          if (cause != null && debt.tries < debt.limit && isPassing(cause)) {
            retry(peer, debt);
            return;
          }
          settle(peer);
          if (cause != null) {
            around
                .announcer()
                .event(
                    Event.of("reconnect-failed", peer.address())
                        .with("reason", String.valueOf(cause.getMessage())));
          }
        });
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
    Optional.ofNullable(debts.remove(peer)).ifPresent(debt -> debt.timer.cancel());
  }

  private boolean isEnabled() {
    return !quiet && around.config().get().reconnects();
  }

  private static Optional<Address> lastDevice(Devices devices) {
    return devices
        .adapterValues()
        .get(LAST_DEVICE)
        .flatMap(Address::tryParse)
        .filter(address -> devices.find(address).flatMap(RemoteDevice::linkKey).isPresent());
  }
}
