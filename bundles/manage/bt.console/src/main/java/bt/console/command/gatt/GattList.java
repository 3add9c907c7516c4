package bt.console.command.gatt;

import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.console.command.Fields;
import bt.console.command.Reports;
import bt.console.command.UuidText;
import java.util.List;
import picocli.CommandLine;

/** {@code bt gatt list}. */
@CommandLine.Command(name = "list", description = "List services, characteristics and descriptors.")
final class GattList extends GattSubcommand {
  @Override
  void run(Invocation invocation, GattClient client, List<RemoteService> services) {
    if (json.wanted) {
      invocation.printJson(services.stream().map(GattList::service).toList());
    } else {
      services.forEach(service -> print(invocation, service));
    }
  }

  private static void print(Invocation invocation, RemoteService service) {
    invocation.print(UuidText.label(service.uuid()) + (service.primary() ? "" : "  secondary"));
    for (RemoteCharacteristic each : service.characteristics()) {
      invocation.print(
          "  " + UuidText.label(each.uuid()) + "  " + String.join(", ", properties(each)));
      each.descriptors().forEach(it -> invocation.print("    " + UuidText.label(it.uuid())));
    }
  }

  private static Fields service(RemoteService service) {
    return fields(service.uuid())
        .with("handle", service.firstHandle())
        .with("primary", service.primary())
        .with(
            "characteristics",
            service.characteristics().stream().map(GattList::characteristic).toList());
  }

  private static Fields characteristic(RemoteCharacteristic it) {
    return attribute(it.value())
        .with("properties", properties(it))
        .with("descriptors", it.descriptors().stream().map(GattList::attribute).toList());
  }

  private static Fields attribute(RemoteAttribute attribute) {
    return fields(attribute.uuid()).with("handle", attribute.handle());
  }

  private static List<String> properties(RemoteCharacteristic characteristic) {
    return characteristic.properties().stream().map(Reports::typed).toList();
  }
}
