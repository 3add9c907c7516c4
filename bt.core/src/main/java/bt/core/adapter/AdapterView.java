package bt.core.adapter;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.Caller;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.adapter.Right;
import bt.api.adapter.Sighting;
import bt.core.adapter.connect.Connections;
import bt.core.device.RemoteDevice;
import bt.core.profile.ProfileOffer;
import bt.core.runtime.Futures;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The adapter as one caller has it, on any thread. Each call is checked, and handed to the stack
 * thread. All views of an adapter are equal, so that any can be a key.
 */
record AdapterView(ManagedAdapter core, Supplier<Caller> caller) implements Adapter {
  private static final int LONGEST_ALIAS = 248;
  private static final String NO_REASON = "no reason given";

  @Override
  public String id() {
    return core.context.id;
  }

  @Override
  public AdapterManager manager() {
    return new ManagerView(core, caller);
  }

  @Override
  public Adapter actingFor(Caller other) {
    return new AdapterView(core, () -> narrowed(caller.get(), other));
  }

  /** The other caller, with no right that the one who acts for it lacks. */
  static Caller narrowed(Caller agent, Caller other) {
    return new Caller(
        other.name(),
        other.rights().stream().filter(agent.rights()::contains).collect(Collectors.toSet()));
  }

  @Override
  public AdapterStatus status() {
    return core.lifecycle.status();
  }

  @Override
  public Settings settings() {
    return key -> core.context.config().get(key);
  }

  @Override
  public CompletableFuture<Void> enable() {
    return manager().enable(NO_REASON);
  }

  @Override
  public CompletableFuture<Void> disable() {
    return manager().disable(NO_REASON);
  }

  @Override
  public CompletableFuture<Void> openPairingWindow(Duration length) {
    return whenUp(
        Right.ADMINISTER,
        "open the pairing window",
        connections -> {
          connections.stack.controller.policy().openWindow(length);
          return connections.stack.discoverability.update();
        });
  }

  @Override
  public CompletableFuture<Void> inquire(Duration length, Consumer<Sighting> found) {
    return whenUp(
        Right.USE,
        "scan",
        connections -> core.lifecycle.stackFor(Bearer.CLASSIC).inquirer.inquire(length, found));
  }

  @Override
  public List<Device> devices() {
    return core.lifecycle.devices().stream()
        .flatMap(known -> known.all().stream())
        .map(RemoteDevice::snapshot)
        .sorted(Comparator.comparing(Device::address))
        .toList();
  }

  @Override
  public Optional<Device> device(Address address) {
    return find(address).map(RemoteDevice::snapshot);
  }

  @Override
  public CompletableFuture<Void> pair(Address address) {
    return whenUp(
        Right.ADMINISTER,
        "pair with " + address,
        connections -> connections.pairings.pair(address, connections.bearerOf(address)));
  }

  @Override
  public CompletableFuture<Void> pair(Address address, Bearer bearer) {
    return whenUp(
        Right.ADMINISTER,
        "pair with " + address,
        connections -> connections.pairings.pair(address, bearer));
  }

  @Override
  public CompletableFuture<Void> cancelPairing(Address address) {
    return whenUp(
        Right.ADMINISTER,
        "cancel the pairing with " + address,
        connections -> connections.pairings.cancel(address));
  }

  @Override
  public CompletableFuture<Void> unpair(Address address) {
    return submit(
        Right.ADMINISTER,
        "unpair " + address,
        () -> {
          RemoteDevice device = known(address);
          core.lifecycle.reconnection.forgetAsLast(address, core.lifecycle.storedDevices());
          // The key goes first, so that the device cannot come back between the two steps.
          CompletableFuture<Void> forgotten = core.context.thread.adopt(device.forget());
          return CompletableFuture.allOf(
                  forgotten, ifUp(connections -> connections.disconnect(address)))
              .thenCompose(unused -> core.context.thread.adopt(device.forget()))
              .thenRun(() -> core.context.events.publish(Event.of("unpaired", device.address())));
        });
  }

  @Override
  public CompletableFuture<Void> connect(Address address) {
    return whenUp(
        Right.USE,
        "connect to " + address,
        connections -> {
          boolean onLe = connections.bearerOf(address) == Bearer.LE;
          CompletableFuture<Void> connected = connections.connect(address, caller.get());
          return onLe
              ? connected.thenRun(() -> core.lifecycle.reconnection.keepLink(connections, address))
              : connected;
        });
  }

  @Override
  public CompletableFuture<Void> connect(Address address, String profile) {
    return whenUp(
        Right.USE,
        "connect " + profile + " to " + address,
        connections -> connections.connect(address, profile, caller.get()));
  }

  @Override
  public CompletableFuture<Void> disconnect(Address address) {
    return whenUp(
        Right.USE,
        "disconnect " + address,
        connections -> {
          core.lifecycle.reconnection.forgetAsLast(address, core.lifecycle.storedDevices());
          return connections.disconnect(address);
        });
  }

  @Override
  public CompletableFuture<Void> disconnect(Address address, String profile) {
    return whenUp(
        Right.USE,
        "disconnect " + profile + " from " + address,
        connections -> {
          core.lifecycle.reconnection.forget(address);
          return connections.disconnect(address, profile);
        });
  }

  @Override
  public CompletableFuture<Void> setAlias(Address address, String alias) {
    return submit(
        Right.ADMINISTER,
        "name " + address,
        () ->
            alias.codePointCount(0, alias.length()) > LONGEST_ALIAS
                ? Futures.failed(
                    Reason.INVALID, "an alias has at most " + LONGEST_ALIAS + " characters")
                : core.context.thread.adopt(known(address).setAlias(alias.strip())));
  }

  @Override
  public CompletableFuture<Void> setPolicy(
      Address address, String profile, ConnectionPolicy policy) {
    return submit(
        Right.ADMINISTER,
        "set the policy of " + address,
        () -> {
          String name = profile.toLowerCase(Locale.ROOT);
          if (!name.equals(ConnectionPolicy.ALL_PROFILES) && !ProfileOffer.isName(name)) {
            return Futures.failed(Reason.INVALID, "'" + profile + "' is no profile's name");
          }
          RemoteDevice device = core.lifecycle.storedDevices().get(address);
          Device before = device.snapshot();
          return CompletableFuture.allOf(
              core.context.thread.adopt(device.setPolicy(name, policy)),
              ifUp(connections -> connections.enforcePolicies(before)));
        });
  }

  @Override
  public CompletableFuture<Map<String, Object>> dump() {
    return submit(Right.USE, "read the adapter's state", core::dump);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AdapterView view && view.core.equals(core);
  }

  @Override
  public int hashCode() {
    return core.hashCode();
  }

  private Optional<RemoteDevice> find(Address address) {
    return core.lifecycle.devices().flatMap(known -> known.find(address));
  }

  private RemoteDevice known(Address address) {
    return find(address)
        .orElseThrow(() -> new BluetoothException(Reason.INVALID, "it is not a known device"));
  }

  /** In BLE_ON too: what needs Classic then fails further down. */
  private CompletableFuture<Void> whenUp(
      Right right, String operation, Function<Connections, CompletableFuture<Void>> request) {
    return submit(
        right,
        operation,
        () -> {
          core.lifecycle.stackFor(Bearer.LE);
          return request.apply(core.lifecycle.connections().orElseThrow());
        });
  }

  /** Does nothing while there is no link to speak of. */
  private CompletableFuture<Void> ifUp(Function<Connections, CompletableFuture<Void>> work) {
    return core.lifecycle.connections().map(work).orElse(Futures.done());
  }

  private <T> CompletableFuture<T> submit(
      Right right, String operation, Supplier<CompletableFuture<T>> request) {
    return core.submit(caller.get(), right, operation, request);
  }
}
