package bt.console.command.adapter;

import bt.api.adapter.AdapterManager;
import bt.api.command.Command;
import bt.api.command.Invocation;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bt on}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=on", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Turn the adapter on, or try again after a failure.")
public final class OnCommand implements Command {
  @Option(
      names = "--quiet",
      description = "Connect to no device unasked, until the next on or off.")
  boolean quiet;

  @Mixin ReasonOption reason = new ReasonOption();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    AdapterManager manager = invocation.adapter().manager();
    invocation.await(quiet ? manager.enableQuietly(reason.text) : manager.enable(reason.text));
  }
}
