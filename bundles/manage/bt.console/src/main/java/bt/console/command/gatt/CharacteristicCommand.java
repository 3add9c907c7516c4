package bt.console.command.gatt;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.console.command.HexText;
import bt.console.command.Reports;
import bt.console.command.UuidText;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command about one characteristic of a device. */
abstract class CharacteristicCommand extends GattSubcommand {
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

  abstract void use(Invocation invocation, GattClient client, RemoteCharacteristic found)
      throws InterruptedException;

  @Override
  final void run(Invocation invocation, GattClient client, List<RemoteService> services)
      throws InterruptedException {
    RemoteCharacteristic found =
        services.stream()
            .filter(each -> service == null || each.uuid().equals(service))
            .flatMap(each -> each.characteristics().stream())
            .filter(each -> each.uuid().equals(uuid))
            .findFirst()
            .orElseThrow(() -> absent(invocation, services));
    use(invocation, client, found);
  }

  /** Prints a value as JSON, or else the line. */
  final void print(Invocation invocation, byte[] value, String line) {
    json.print(invocation, fields(uuid).with("value", HexText.of(value)), line);
  }

  private BluetoothException absent(Invocation invocation, List<RemoteService> services) {
    String owner = Reports.label(invocation.adapter(), device.address(invocation));
    String place = service == null ? "" : " in the service " + UuidText.label(service);
    String problem =
        services.stream().anyMatch(each -> each.uuid().equals(uuid))
            ? UuidText.label(uuid) + " is a service, not a characteristic"
            : owner + " has no characteristic " + UuidText.label(uuid) + place;
    return new BluetoothException(Reason.INVALID, problem + "; see 'bt gatt list'");
  }
}
