package bt.console.command.gatt;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Uuids;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteService;
import bt.console.command.AdapterWait;
import bt.console.command.DeviceArgument;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.pairing.PairingOptions;
import java.util.List;
import java.util.UUID;
import picocli.CommandLine.Mixin;

/** Connects to a device, pairs if that asks for it, and finds its services. */
abstract class GattSubcommand implements Command {
  @Mixin DeviceArgument device = new DeviceArgument();
  @Mixin JsonOption json = new JsonOption();
  @Mixin PairingOptions pairing = new PairingOptions();

  abstract void run(Invocation invocation, GattClient client, List<RemoteService> services)
      throws InterruptedException;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    AdapterWait.on(invocation, "use GATT");
    List<GattClient> clients = invocation.services(GattClient.class);
    if (clients.isEmpty()) {
      throw new BluetoothException(
          Reason.NOT_READY, "the profile gatt is not running; see 'bt status'");
    }
    GattClient client = clients.get(0);
    Address address = device.address(invocation);
    pairing.throughout(
        invocation, () -> run(invocation, client, invocation.await(client.services(address))));
  }

  static Fields fields(UUID uuid) {
    return new Fields().with("uuid", uuid.toString()).with("name", Uuids.name(uuid));
  }
}
