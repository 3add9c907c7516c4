package bt.console.command;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Device;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bt connect}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=connect", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "Connect all profiles that we share with a device.",
      "Pairs first if need be. " + PairingOptions.HOW
    })
public final class ConnectCommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Option(names = "--profile", paramLabel = "NAME", description = "This profile alone.")
  @Nullable String profile;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = Power.settled(invocation);
    Address address = device.address(invocation);
    LeftOut leftOut = new LeftOut(address);
    invocation.publish(AdapterListener.class, leftOut);
    String only = profile;
    pairing.during(
        invocation,
        address,
        () -> only == null ? adapter.connect(address) : adapter.connect(address, only));
    if (adapter.device(address).filter(Device::isConnected).isPresent()) {
      leftOut.await().forEach(line -> invocation.note("left out " + line));
    }
    List<String> profiles =
        Reports.sorted(adapter.device(address).map(Device::connectedProfiles).orElse(Set.of()));
    invocation.print(
        "connected to "
            + Reports.label(adapter, address)
            + (profiles.isEmpty() ? "" : ": " + String.join(", ", profiles)));
  }
}
