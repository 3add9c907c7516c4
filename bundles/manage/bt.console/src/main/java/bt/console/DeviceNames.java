package bt.console;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds a device by the name that a user typed. */
final class DeviceNames {
  private DeviceNames() {}

  static Address find(String name, List<Device> devices) {
    // Even an exact match must be the only loose one, and an alias comes first: a stranger picks
    // its own name.
    List<Device> aliased = called(name, Device::alias, devices);
    List<Device> matches = aliased.isEmpty() ? called(name, Device::name, devices) : aliased;
    if (matches.size() == 1) {
      return matches.get(0).address();
    }
    if (matches.isEmpty()) {
      List<String> names =
          devices.stream()
              .flatMap(device -> Stream.concat(device.alias().stream(), device.name().stream()))
              .toList();
      throw new BluetoothException(
          Reason.INVALID,
          "'%s' is neither an address nor a known device's name; %s"
              .formatted(name, Suggestions.advice(name, names, "see 'bt devices' or 'bt scan'")));
    }
    throw new BluetoothException(
        Reason.INVALID,
        "several devices are named '%s'; give one of the addresses %s"
            .formatted(
                name, matches.stream().map(DeviceNames::choice).collect(Collectors.joining(", "))));
  }

  private static List<Device> called(
      String name, Function<Device, Optional<String>> naming, List<Device> devices) {
    return devices.stream()
        .filter(
            device -> naming.apply(device).map(DeviceNames::fold).equals(Optional.of(fold(name))))
        .toList();
  }

  private static String choice(Device device) {
    return device.address() + (device.bondState() == BondState.BONDED ? " (bonded)" : "");
  }

  /** Phones put a curly apostrophe in their names, which few keyboards have. */
  private static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC)
        .strip()
        .replace('’', '\'')
        .toLowerCase(Locale.ROOT);
  }
}
