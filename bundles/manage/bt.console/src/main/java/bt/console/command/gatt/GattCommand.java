package bt.console.command.gatt;

import bt.api.command.Command;
import bt.api.command.Invocation;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code bt gatt}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=gatt", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "List, read, write or subscribe to a device's GATT characteristics.",
      "Connects if it must, and pairs if the device asks for it."
    },
    subcommands = {GattList.class, GattRead.class, GattWrite.class, GattSubscribe.class})
public final class GattCommand implements Command {
  @Spec CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) {
    throw new ParameterException(spec.commandLine(), "give list, read, write or subscribe");
  }
}
