package bt.console.command;

import bt.api.command.Command;
import bt.api.command.Invocation;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;

/** {@code bt off}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=off", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Turn the adapter off. The stack keeps running.")
public final class OffCommand implements Command {
  @Override
  public void run(Invocation invocation) throws InterruptedException {
    invocation.await(invocation.adapter().disable());
  }
}
