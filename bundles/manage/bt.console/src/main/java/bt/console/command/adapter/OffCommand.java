package bt.console.command.adapter;

import bt.api.command.Command;
import bt.api.command.Invocation;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt off}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=off", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = "Turn the adapter off, also for the next start. The stack keeps running.")
public final class OffCommand implements Command {
  @Mixin ReasonOption reason = new ReasonOption();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    invocation.await(invocation.adapter().manager().disable(reason.text));
  }
}
