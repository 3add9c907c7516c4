package bt.console.command;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.command.Invocation;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Devices and states, as every command tells of them. */
public final class Reports {
  private Reports() {}

  /** The fields of a device. The adapter may keep nothing of one that it has only heard on LE. */
  public static Fields device(Address address, Optional<Device> known) {
    return new Fields()
        .with("address", address)
        .with("name", known.flatMap(Device::name))
        .with("class", hex(known.map(Device::deviceClass).orElse(0)))
        .with("bonded", known.filter(it -> it.bondState() == BondState.BONDED).isPresent())
        .with("connected", known.filter(Device::isConnected).isPresent())
        .with("profiles", sorted(known.map(Device::connectedProfiles).orElse(Set.of())))
        .with("uuids", sorted(known.map(Device::uuids).orElse(Set.of())))
        .with("bearers", sorted(known.map(Device::bearers).orElse(Set.of(Bearer.LE))))
        .with("bonds", sorted(known.map(Device::bonds).orElse(Set.of())))
        .with("alias", known.flatMap(Device::alias))
        .with("last_seen", known.flatMap(Device::lastSeen))
        .with("connections", byName(known.map(Device::connections).orElse(Map.of())))
        .with("policies", byName(known.map(Device::policies).orElse(Map.of())));
  }

  public static Fields device(Device device) {
    return device(device.address(), Optional.of(device));
  }

  public static Consumer<String> warnings(Invocation invocation) {
    return warning -> invocation.note("bt: warning: " + warning);
  }

  public static String word(Bearer bearer) {
    return bearer == Bearer.LE ? "LE" : "Classic";
  }

  /** A constant as users type it. */
  public static String typed(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static Map<String, String> byName(Map<String, ? extends Enum<?>> constants) {
    Map<String, String> names = new TreeMap<>();
    constants.forEach((key, constant) -> names.put(key, constant.name()));
    return names;
  }

  /** A profile's state in words, with its connection or its reason. */
  public static String state(ProfileStatus profile, AdapterStatus status) {
    ConnectionState connection = status.connections().get(profile.name());
    return profile.state()
        + (connection == null ? "" : ", " + typed(connection))
        + profile.reason().map(": "::concat).orElse("");
  }

  /** The address and, if either is known, the alias or the name. */
  public static String label(Device device) {
    return device.address()
        + device.alias().or(device::name).map(name -> " (" + name + ")").orElse("");
  }

  public static String label(Adapter adapter, Address address) {
    return adapter.device(address).map(Reports::label).orElse(address.toString());
  }

  public static String hex(int deviceClass) {
    return "0x%06x".formatted(deviceClass);
  }

  public static List<String> sorted(Collection<?> items) {
    return items.stream().map(String::valueOf).sorted().toList();
  }
}
