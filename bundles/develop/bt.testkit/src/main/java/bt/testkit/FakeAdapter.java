package bt.testkit;

import bt.api.Address;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ScanMode;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** What a profile reads from its adapter. A profile that gives it orders fails the test. */
final class FakeAdapter {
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

  private FakeAdapter() {}

  /** Always on. The name and the class follow the settings {@code name} and {@code class}. */
  static Adapter of(Map<String, String> settings, Map<Address, FakePeer> peers) {
    InvocationHandler calls =
        (adapter, method, arguments) ->
            switch (method.getName()) {
              case "id", "toString" -> Adapter.DEFAULT_ID;
              case "status" -> status(settings);
              case "settings" -> (Settings) key -> Optional.ofNullable(settings.get(key));
              case "devices" -> peers.values().stream().distinct().toList();
              case "device" -> Optional.ofNullable(peers.get((Address) arguments[0]));
              default -> throw new AssertionError(method + " is not faked");
            };
    return (Adapter)
        Proxy.newProxyInstance(
            Adapter.class.getClassLoader(), new Class<?>[] {Adapter.class}, calls);
  }

  private static AdapterStatus status(Map<String, String> settings) {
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
}
