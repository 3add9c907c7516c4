package bt.console.command.pairing;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.AdapterWait;
import bt.console.command.BearerOptions;
import bt.console.command.DeviceArgument;
import bt.console.command.Reports;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bt pair}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=pair", Command.RIGHT + "=administer"})
@CommandLine.Command(description = {"Bond with a device.", PairingOptions.HOW})
public final class PairCommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();
  @Mixin BearerOptions bearer = new BearerOptions();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Option(names = "--cancel", description = "Instead, end a pairing that either side has begun.")
  boolean cancel;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Optional<Bearer> chosen = bearer.chosen();
    Adapter adapter = AdapterWait.settled(invocation);
    Address address = device.address(invocation);
    if (cancel) {
      invocation.await(adapter.cancelPairing(address));
      invocation.print("cancelled the pairing with " + Reports.label(adapter, address));
      return;
    }
    pairing.during(
        invocation,
        address,
        () -> chosen.isPresent() ? adapter.pair(address, chosen.get()) : adapter.pair(address));
    invocation.print("paired with " + Reports.label(adapter, address));
  }
}
