package bt.console.command;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    return report;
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
