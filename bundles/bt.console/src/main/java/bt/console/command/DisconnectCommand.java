package bt.console.command;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt disconnect}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=disconnect", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Disconnect a device. Its bond stays.")
public final class DisconnectCommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = invocation.adapter();
    Address address = device.address(invocation);
    invocation.await(adapter.disconnect(address));
    invocation.print("disconnected from " + Reports.label(adapter, address));
  }
}
