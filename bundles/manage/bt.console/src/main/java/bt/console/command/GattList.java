package bt.console.command;

import bt.api.Address;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt gatt list}. */
@CommandLine.Command(name = "list", description = "List services, characteristics and descriptors.")
final class GattList implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();
  @Mixin JsonOption json = new JsonOption();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    GattClient client = GattTarget.client(invocation);
    Address address = device.address(invocation);
    pairing.throughout(
        invocation, () -> list(invocation, invocation.await(client.services(address))));
  }

  private void list(Invocation invocation, List<RemoteService> services) {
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

  private static Map<String, @Nullable Object> service(RemoteService service) {
    Map<String, @Nullable Object> report = Reports.uuid(service.uuid());
    report.put("handle", service.firstHandle());
    report.put("primary", service.primary());
    report.put(
        "characteristics",
        service.characteristics().stream().map(GattList::characteristic).toList());
    return report;
  }

  private static Map<String, @Nullable Object> characteristic(RemoteCharacteristic characteristic) {
    Map<String, @Nullable Object> report = attribute(characteristic.value());
    report.put("properties", properties(characteristic));
    report.put(
        "descriptors", characteristic.descriptors().stream().map(GattList::attribute).toList());
    return report;
  }

  private static Map<String, @Nullable Object> attribute(RemoteAttribute attribute) {
    Map<String, @Nullable Object> report = Reports.uuid(attribute.uuid());
    report.put("handle", attribute.handle());
    return report;
  }

  private static List<String> properties(RemoteCharacteristic characteristic) {
    return characteristic.properties().stream()
        .map(property -> property.name().toLowerCase(Locale.ROOT).replace('_', '-'))
        .toList();
  }
}
