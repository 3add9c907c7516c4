package bt.console.command.device;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.AdapterWait;
import bt.console.command.DeviceArgument;
import bt.console.command.Reports;
import bt.console.command.pairing.PairingOptions;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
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
  /** The event is sent before the connect's answer, but on another thread. */
  private static final int SECONDS_FOR_EVENT = 5;

  @Mixin DeviceArgument device = new DeviceArgument();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Option(names = "--profile", paramLabel = "NAME", description = "This profile alone.")
  @Nullable String profile;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = AdapterWait.settled(invocation);
    Address address = device.address(invocation);
    CompletableFuture<List<String>> leftOut = skippedProfiles(invocation, address);
    String only = profile;
    pairing.during(
        invocation,
        address,
        () -> only == null ? adapter.connect(address) : adapter.connect(address, only));
    if (adapter.device(address).filter(Device::isConnected).isPresent()) {
      invocation
          .await(leftOut.completeOnTimeout(List.of(), SECONDS_FOR_EVENT, TimeUnit.SECONDS))
          .forEach(line -> invocation.note("left out " + line));
    }
    List<String> profiles =
        Reports.sorted(adapter.device(address).map(Device::connectedProfiles).orElse(Set.of()));
    invocation.print(
        "connected to "
            + Reports.label(adapter, address)
            + (profiles.isEmpty() ? "" : ": " + String.join(", ", profiles)));
  }

  /** Each shared profile that a connect leaves out, with the reason. */
  private static CompletableFuture<List<String>> skippedProfiles(Invocation user, Address device) {
    CompletableFuture<List<String>> reasons = new CompletableFuture<>();
    user.publish(
        AdapterListener.class,
        new AdapterListener() {
          @Override
          public void event(Adapter adapter, Event event) {
            if (event.type().equals("connected")
                && device.toString().equals(event.details().get("address"))
                && event.details().get("left_out") instanceof List<?> lines) {
              reasons.complete(Reports.sorted(lines));
            }
          }
        });
    return reasons;
  }
}
