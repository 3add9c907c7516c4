package bt.testkit;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.Caller;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ScanMode;
import bt.api.adapter.Sighting;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What a profile reads from its adapter. A profile that gives it orders fails the test. */
final class FakeAdapter implements Adapter {
  private record Status(
      AdapterState state,
      Optional<Address> address,
      String name,
      int deviceClass,
      List<UUID> uuids,
      ScanMode scanMode,
      List<ProfileStatus> profiles,
      Optional<String> failure,
      Map<String, ConnectionState> connections)
      implements AdapterStatus {}

  private static final Address ADDRESS = Address.parse("00:00:00:00:00:01");

  private final Map<String, String> settings;
  private final Map<Address, FakePeer> peers;

  FakeAdapter(Map<String, String> settings, Map<Address, FakePeer> peers) {
    this.settings = settings;
    this.peers = peers;
  }

  @Override
  public String id() {
    return DEFAULT_ID;
  }

  /** Always on. The name and the class follow the settings {@code name} and {@code class}. */
  @Override
  public AdapterStatus status() {
    return new Status(
        AdapterState.ON,
        Optional.of(ADDRESS),
        settings.getOrDefault("name", "Bluedock"),
        Integer.parseInt(settings.getOrDefault("class", "0").replace("0x", ""), 16),
        List.of(),
        ScanMode.CONNECTABLE,
        List.of(),
        Optional.empty(),
        Map.of());
  }

  @Override
  public Settings settings() {
    return key -> Optional.ofNullable(settings.get(key));
  }

  @Override
  public List<Device> devices() {
    return peers.values().stream().distinct().map(Device.class::cast).toList();
  }

  @Override
  public Optional<Device> device(Address address) {
    return Optional.ofNullable(peers.get(address));
  }

  @Override
  public CompletableFuture<Void> enable() {
    throw unexpected("enable");
  }

  @Override
  public CompletableFuture<Void> disable() {
    throw unexpected("disable");
  }

  @Override
  public CompletableFuture<Void> openPairingWindow(Duration length) {
    throw unexpected("openPairingWindow");
  }

  @Override
  public CompletableFuture<Void> inquire(Duration length, Consumer<Sighting> found) {
    throw unexpected("inquire");
  }

  @Override
  public CompletableFuture<Void> pair(Address address) {
    throw unexpected("pair");
  }

  @Override
  public CompletableFuture<Void> pair(Address address, Bearer bearer) {
    return pair(address);
  }

  @Override
  public CompletableFuture<Void> unpair(Address address) {
    throw unexpected("unpair");
  }

  @Override
  public CompletableFuture<Void> connect(Address address) {
    throw unexpected("connect");
  }

  @Override
  public CompletableFuture<Void> connect(Address address, String profile) {
    return connect(address);
  }

  @Override
  public CompletableFuture<Void> disconnect(Address address) {
    throw unexpected("disconnect");
  }

  @Override
  public CompletableFuture<Void> disconnect(Address address, String profile) {
    return disconnect(address);
  }

  @Override
  public CompletableFuture<Map<String, Object>> dump() {
    throw unexpected("dump");
  }

  @Override
  public AdapterManager manager() {
    throw unexpected("manager");
  }

  @Override
  public Adapter actingFor(Caller caller) {
    throw unexpected("actingFor");
  }

  @Override
  public CompletableFuture<Void> cancelPairing(Address address) {
    throw unexpected("cancelPairing");
  }

  @Override
  public CompletableFuture<Void> setAlias(Address address, String alias) {
    throw unexpected("setAlias");
  }

  @Override
  public CompletableFuture<Void> setPolicy(
      Address address, String profile, ConnectionPolicy policy) {
    throw unexpected("setPolicy");
  }

  private static AssertionError unexpected(String method) {
    return new AssertionError("the profile called Adapter." + method + ", which is not faked");
  }
}
