package bt.profile.spp.command;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterState;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.serial.SerialPorts;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code bt spp}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=spp", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = "Join standard input and output to a serial port over Bluetooth.",
    subcommands = {ConnectCommand.class, ListenCommand.class})
public final class SppCommand implements Command {
  @Spec CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) {
    throw new ParameterException(spec.commandLine(), "give connect or listen");
  }

  /** The profile's service, or a failure that says why it is not there. */
  static SerialPorts ports(Invocation invocation) {
    AdapterState state = invocation.adapter().status().state();
    return invocation.services(SerialPorts.class).stream()
        .findFirst()
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.NOT_READY,
                    state == AdapterState.ON
                        ? "the profile spp is not running; see 'bt status' and the setting profiles"
                        : "the adapter is " + state + "; turn it on with 'bt on'"));
  }
}
