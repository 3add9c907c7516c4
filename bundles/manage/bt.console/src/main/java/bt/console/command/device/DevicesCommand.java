package bt.console.command.device;

import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.JsonOption;
import bt.console.command.Reports;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt devices}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=devices", Command.RIGHT + "=use"})
@CommandLine.Command(description = "List the devices that are bonded, connected or recently found.")
public final class DevicesCommand implements Command {
  @Mixin JsonOption json = new JsonOption();

  @Override
  public void run(Invocation invocation) {
    List<Device> devices =
        invocation.adapter().devices().stream()
            .sorted(Comparator.comparing(Device::address))
            .toList();
    if (json.wanted) {
      invocation.printJson(devices.stream().map(Reports::device).toList());
      return;
    }
    if (devices.isEmpty()) {
      invocation.note("no devices are known; 'bt scan' looks for some");
    }
    for (Device device : devices) {
      invocation.print(
          "%s  %-6s  %-9s  %-12s  %s"
              .formatted(
                  device.address(),
                  device.bondState() == BondState.BONDED ? "bonded" : "-",
                  device.isConnected() ? "connected" : "-",
                  radios(device),
                  String.join("  ", details(device))));
    }
  }

  /** Its names, then whatever else there is to say. */
  private static List<String> details(Device device) {
    List<String> details = new ArrayList<>();
    device.alias().ifPresent(details::add);
    device.name().map(name -> details.isEmpty() ? name : "(" + name + ")").ifPresent(details::add);
    List<String> connections = new ArrayList<>();
    for (Map.Entry<String, ConnectionState> each : new TreeMap<>(device.connections()).entrySet()) {
      boolean settled = each.getValue() == ConnectionState.CONNECTED;
      connections.add(each.getKey() + (settled ? "" : " " + Reports.typed(each.getValue())));
    }
    if (!connections.isEmpty()) {
      details.add(connections.toString());
    }
    new TreeMap<>(device.policies())
        .forEach((name, policy) -> details.add(name + "=" + Reports.typed(policy)));
    if (!device.isConnected()) {
      device.lastSeen().ifPresent(time -> details.add("seen " + time));
    }
    return details;
  }

  /** The bearers, with a star on each that has a bond. */
  private static String radios(Device device) {
    return device.bearers().stream()
        .sorted()
        .map(bearer -> Reports.word(bearer) + (device.bonds().contains(bearer) ? "*" : ""))
        .collect(Collectors.joining(","));
  }
}
