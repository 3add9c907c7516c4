package bt.console.command;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The characteristic that a command is about. */
final class GattTarget {
  @Mixin DeviceArgument device = new DeviceArgument();

  @Parameters(
      index = "1",
      paramLabel = "UUID",
      converter = UuidText.class,
      description = "The characteristic: a UUID such as 2a19, or a name such as battery-level.")
  UUID uuid = new UUID(0, 0);

  @Option(
      names = "--service",
      paramLabel = "UUID",
      converter = UuidText.class,
      description = "The service to look in. Default: the first that has the characteristic.")
  @Nullable UUID service;

  /** Throws {@link BluetoothException} unless the GATT profile runs. */
  static GattClient client(Invocation invocation) throws InterruptedException {
    Power.on(invocation, "use GATT");
    return invocation.services(GattClient.class).stream()
        .findFirst()
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.NOT_READY, "the profile gatt is not running; see 'bt status'"));
  }

  RemoteCharacteristic find(Invocation invocation, GattClient client) throws InterruptedException {
    Address address = device.address(invocation);
    List<RemoteService> services = invocation.await(client.services(address));
    return services.stream()
        .filter(each -> service == null || each.uuid().equals(service))
        .flatMap(each -> each.characteristics().stream())
        .filter(each -> each.uuid().equals(uuid))
        .findFirst()
        .orElseThrow(() -> absent(Reports.label(invocation.adapter(), address), services));
  }

  private BluetoothException absent(String owner, List<RemoteService> services) {
    String problem =
        services.stream().anyMatch(each -> each.uuid().equals(uuid))
            ? UuidText.label(uuid) + " is a service, not a characteristic"
            : "%s has no characteristic %s%s"
                .formatted(
                    owner,
                    UuidText.label(uuid),
                    service == null ? "" : " in the service " + UuidText.label(service));
    return new BluetoothException(Reason.INVALID, problem + "; see 'bt gatt list'");
  }

  /** The UUID, its name and the value. Programs depend on these names. */
  Map<String, @Nullable Object> report(byte[] value) {
    Map<String, @Nullable Object> report = Reports.uuid(uuid);
    report.put("value", HexText.of(value));
    return report;
  }

  void print(Invocation invocation, JsonOption json, byte[] value) {
    if (json.wanted) {
      invocation.printJson(report(value));
    } else {
      invocation.print(Readings.line(uuid, value));
    }
  }
}
