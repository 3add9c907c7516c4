package bt.console.command;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt pair}. */
@Component(scope = ServiceScope.PROTOTYPE, property = Command.NAME + "=pair")
@CommandLine.Command(description = {"Bond with a device.", PairingOptions.HOW})
public final class PairCommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = Power.settled(invocation);
    Address address = device.address(invocation);
    pairing.during(invocation, () -> adapter.pair(address));
    invocation.print("paired with " + Reports.label(adapter, address));
  }
}
