package bt.console.command;

import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.util.Comparator;
import java.util.List;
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
      List<String> profiles = Reports.sorted(device.connectedProfiles());
      invocation.print(
          "%s  %-6s  %-9s  %-12s  %s%s"
              .formatted(
                  device.address(),
                  device.bondState() == BondState.BONDED ? "bonded" : "-",
                  device.isConnected() ? "connected" : "-",
                  radios(device),
                  device.name().orElse(""),
                  profiles.isEmpty() ? "" : "  " + profiles));
    }
  }

  /** The bearers, with a star on each that has a bond. */
  private static String radios(Device device) {
    return device.bearers().stream()
        .sorted()
        .map(bearer -> Reports.word(bearer) + (device.bonds().contains(bearer) ? "*" : ""))
        .collect(Collectors.joining(","));
  }
}
