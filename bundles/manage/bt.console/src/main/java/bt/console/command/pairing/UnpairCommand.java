package bt.console.command.pairing;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.DeviceArgument;
import bt.console.command.Reports;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt unpair}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=unpair", Command.RIGHT + "=administer"})
@CommandLine.Command(description = "Disconnect a device, and forget it and its bond.")
public final class UnpairCommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = invocation.adapter();
    Address address = device.address(invocation);
    String label = Reports.label(adapter, address);
    invocation.await(adapter.unpair(address));
    invocation.print("forgot " + label);
  }
}
