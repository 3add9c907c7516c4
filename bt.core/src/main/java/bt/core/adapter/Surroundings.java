package bt.core.adapter;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.PairingAgent;
import bt.api.gatt.GattClient;
import bt.api.profile.Services;
import bt.core.device.PairingQuestions;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.StackThread;
import bt.core.runtime.TrafficMeter;
import bt.core.runtime.Whiteboard;
import bt.hci.chip.ChipDriver;
import bt.hci.transport.Transport;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an adapter has from its creation to its end, whatever its state.
 *
 * @param adapterFor the adapter as the bundle with a symbolic name has it
 * @param disk writes the store's files, one at a time
 */
record Surroundings(
    Function<String, Adapter> adapterFor,
    StackThread thread,
    Whiteboard whiteboard,
    Supplier<AdapterConfig> config,
    Whiteboard.Tracked<Transport> transports,
    Services<ChipDriver> chipDrivers,
    Whiteboard.Tracked<PairingAgent> agents,
    Services<GattClient> gattClients,
    LeWishes leWishes,
    Announcer announcer,
    Callbacks callbacks,
    Counters counters,
    TrafficMeter traffic,
    Capture capture,
    Executor disk) {

  /** For callbacks whose bundle is not known. It has the rights that every bundle has. */
  Adapter adapter() {
    return adapterFor.apply("");
  }

  PairingAgent agent() {
    return agents.first().orElseGet(() -> PairingQuestions.unattended(config.get().pin()));
  }

  /** The transport for the setting, if a bundle offers one. */
  Optional<Transport> transport() {
    String scheme = config.get().transport().split("[:,]", 2)[0];
    return transports.entries().stream()
        .filter(entry -> schemesOf(entry).anyMatch(scheme::equalsIgnoreCase))
        .map(Whiteboard.Entry::service)
        .findFirst();
  }

  BluetoothException noTransport() {
    String known =
        transports.entries().stream()
            .flatMap(Surroundings::schemesOf)
            .sorted()
            .collect(Collectors.joining(", "));
    return new BluetoothException(
        BluetoothException.Reason.INVALID,
        "no bundle offers the transport '%s'; %s"
            .formatted(
                config.get().transport(),
                known.isEmpty() ? "install one" : "it must begin with one of " + known));
  }

  private static Stream<String> schemesOf(Whiteboard.Entry<Transport> entry) {
    return Stream.ofNullable(entry.properties().get(Transport.SCHEME))
        .map(AdapterConfig::asText)
        .flatMap(text -> Stream.of(text.split(",")));
  }
}
