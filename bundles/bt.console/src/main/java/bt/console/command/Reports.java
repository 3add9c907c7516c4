package bt.console.command;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The adapter and its devices as plain data. Programs depend on these names. */
final class Reports {
  private Reports() {}

  static Map<String, @Nullable Object> status(AdapterStatus status) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("state", status.state().name());
    report.put("failure", status.failure().orElse(null));
    report.put("address", status.address().map(Address::toString).orElse(null));
    report.put("name", status.name());
    report.put("class", hex(status.deviceClass()));
    report.put("scan_mode", status.scanMode().name());
    report.put("uuids", sorted(status.uuids()));
    report.put("pid", ProcessHandle.current().pid());
    report.put("profiles", status.profiles().stream().map(Reports::profile).toList());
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

  /** The address and, if it is known, the name. */
  static String label(Device device) {
    return device.address() + device.name().map(name -> " (" + name + ")").orElse("");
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

  private static Map<String, @Nullable Object> profile(ProfileStatus profile) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("name", profile.name());
    report.put("state", profile.state().name());
    report.put("reason", profile.reason().orElse(null));
    return report;
  }
}
