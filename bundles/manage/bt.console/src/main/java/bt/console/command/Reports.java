package bt.console.command;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The adapter and its devices as plain data. Programs depend on these names. */
final class Reports {
  private Reports() {}

  static Map<String, @Nullable Object> status(AdapterStatus status, AdapterManager manager) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("state", status.state().name());
    report.put("failure", status.failure().orElse(null));
    report.put("wanted", manager.isWanted());
    report.put("user", manager.user());
    report.put("address", status.address().map(Address::toString).orElse(null));
    report.put("name", status.name());
    report.put("class", hex(status.deviceClass()));
    report.put("scan_mode", status.scanMode().name());
    report.put("uuids", sorted(status.uuids()));
    report.put("connection", status.connectionState().name());
    report.put("pid", ProcessHandle.current().pid());
    report.put(
        "profiles", status.profiles().stream().map(profile -> profile(profile, status)).toList());
    return report;
  }

  static Map<String, @Nullable Object> device(Device device) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("address", device.address().toString());
    report.put("name", device.name().orElse(null));
    report.put("class", hex(device.deviceClass()));
    report.put("bonded", device.bondState() == BondState.BONDED);
    report.put("connected", device.isConnected());
    report.put("profiles", sorted(device.connectedProfiles()));
    report.put("uuids", sorted(device.uuids()));
    report.put("bearers", sorted(device.bearers()));
    report.put("bonds", sorted(device.bonds()));
    report.put("alias", device.alias().orElse(null));
    report.put("last_seen", device.lastSeen().map(Instant::toString).orElse(null));
    report.put("connections", byName(device.connections()));
    report.put("policies", byName(device.policies()));
    return report;
  }

  /** The same fields, for an LE device of which the adapter keeps nothing. */
  static Map<String, @Nullable Object> stranger(Address address) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("address", address.toString());
    report.put("name", null);
    report.put("class", hex(0));
    report.put("bonded", false);
    report.put("connected", false);
    report.put("profiles", List.of());
    report.put("uuids", List.of());
    report.put("bearers", List.of(Bearer.LE.name()));
    report.put("bonds", List.of());
    report.put("alias", null);
    report.put("last_seen", null);
    report.put("connections", Map.of());
    report.put("policies", Map.of());
    return report;
  }

  static Map<String, @Nullable Object> uuid(UUID uuid) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("uuid", uuid.toString());
    report.put("name", Uuids.name(uuid).orElse(null));
    return report;
  }

  static String word(Bearer bearer) {
    return bearer == Bearer.LE ? "LE" : "Classic";
  }

  /** A constant as users type it. */
  static String typed(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static Map<String, String> byName(Map<String, ? extends Enum<?>> constants) {
    Map<String, String> names = new TreeMap<>();
    constants.forEach((key, constant) -> names.put(key, constant.name()));
    return names;
  }

  /** A profile's state in words, with its connection or its reason. */
  static String state(ProfileStatus profile, AdapterStatus status) {
    ConnectionState connection = status.connections().get(profile.name());
    return profile.state()
        + (connection == null ? "" : ", " + typed(connection))
        + profile.reason().map(": "::concat).orElse("");
  }

  /** The address and, if either is known, the alias or the name. */
  static String label(Device device) {
    return device.address()
        + device.alias().or(device::name).map(name -> " (" + name + ")").orElse("");
  }

  static String label(Adapter adapter, Address address) {
    return adapter.device(address).map(Reports::label).orElse(address.toString());
  }

  static String hex(int deviceClass) {
    return "0x%06x".formatted(deviceClass);
  }

  static List<String> sorted(Collection<?> items) {
    return items.stream().map(String::valueOf).sorted().toList();
  }

  private static Map<String, @Nullable Object> profile(
      ProfileStatus profile, AdapterStatus status) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("name", profile.name());
    report.put("state", profile.state().name());
    report.put("reason", profile.reason().orElse(null));
    report.put(
        "connection",
        status.connections().getOrDefault(profile.name(), ConnectionState.DISCONNECTED).name());
    return report;
  }
}
