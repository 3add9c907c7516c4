package bt.console.command.pairing;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.AdapterWait;
import bt.console.command.Numbers;
import bt.console.command.Reports;
import java.time.Duration;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code bt pairable}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=pairable", Command.RIGHT + "=administer"})
@CommandLine.Command(
    description = {
      "Be discoverable and accept pairings for a while.",
      "On a terminal, or with an option below, it stays to answer pairing questions. Otherwise it"
          + " returns at once, and the adapter pairs with no input and no output."
    })
public final class PairableCommand implements Command {
  @Parameters(
      paramLabel = "SECONDS",
      converter = Numbers.Window.class,
      description = "How long, up to 86400. 0 closes the window.")
  Duration length = Duration.ZERO;

  @Mixin PairingOptions pairing = new PairingOptions();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = AdapterWait.settled(invocation);
    if (length.isZero() || !pairing.hasAnswers(invocation)) {
      open(invocation, adapter);
      return;
    }
    Consumer<Device> report = device -> invocation.print("paired with " + Reports.label(device));
    try (TerminalAgent agent = new TerminalAgent(invocation, pairing, report)) {
      invocation.publish(PairingAgent.class, agent);
      open(invocation, adapter);
      Thread.sleep(length.toMillis());
    } catch (InterruptedException e) {
      // With nobody left to ask, an open window would let anyone pair.
      if (adapter.status().state() == AdapterState.ON) {
        invocation.await(adapter.openPairingWindow(Duration.ZERO));
      }
    }
  }

  private void open(Invocation invocation, Adapter adapter) throws InterruptedException {
    invocation.await(adapter.openPairingWindow(length));
    invocation.note(
        length.isZero()
            ? "no longer pairable"
            : "pairable as '%s' for %d s".formatted(adapter.status().name(), length.toSeconds()));
  }
}
