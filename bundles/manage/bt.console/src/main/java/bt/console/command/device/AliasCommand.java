package bt.console.command.device;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.AdapterWait;
import bt.console.command.DeviceArgument;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.Reports;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code bt alias}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=alias", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "Show or set a name of your own for a device.",
      "It works wherever ADDR does, and outranks the names that devices give themselves."
    })
public final class AliasCommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "NAME",
      description = "The alias, or '' to remove it.")
  @Nullable String name;

  @Mixin JsonOption json = new JsonOption();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = AdapterWait.settled(invocation);
    Address address = device.address(invocation);
    if (name != null) {
      if (Address.tryParse(name.strip()).isPresent()) {
        throw new BluetoothException(
            BluetoothException.Reason.INVALID,
            "'" + name + "' would be read as an address; choose another alias");
      }
      invocation.await(adapter.setAlias(address, name));
    }
    Optional<String> alias = adapter.device(address).flatMap(Device::alias);
    if (json.wanted) {
      invocation.printJson(new Fields().with("address", address).with("alias", alias));
    } else if (alias.isPresent()) {
      invocation.print(alias.get());
    } else {
      invocation.note(Reports.label(adapter, address) + " has no alias");
    }
  }
}
