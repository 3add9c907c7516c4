package bt.console.command.device;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.DeviceArgument;
import bt.console.command.Reports;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bt disconnect}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=disconnect", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Disconnect a device. Its bond stays.")
public final class DisconnectCommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();

  @Option(names = "--profile", paramLabel = "NAME", description = "This profile alone.")
  @Nullable String profile;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = invocation.adapter();
    Address address = device.address(invocation);
    invocation.await(
        profile == null ? adapter.disconnect(address) : adapter.disconnect(address, profile));
    String what = profile == null ? "" : profile + " ";
    invocation.print("disconnected " + what + "from " + Reports.label(adapter, address));
  }
}
