package bt.console.command;

import bt.api.command.Command;
import bt.api.command.Invocation;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;

/** {@code bt on}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=on", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Turn the adapter on, or try again after a failure.")
public final class OnCommand implements Command {
  @Override
  public void run(Invocation invocation) throws InterruptedException {
    invocation.await(invocation.adapter().enable());
  }
}
