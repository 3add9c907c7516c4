package bt.console.command;

import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteAttribute;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt gatt read}. */
@CommandLine.Command(name = "read", description = "Print a characteristic's value in hex.")
final class GattRead implements Command {
  @Mixin GattTarget target = new GattTarget();
  @Mixin JsonOption json = new JsonOption();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    GattClient client = GattTarget.client(invocation);
    pairing.throughout(
        invocation,
        () -> {
          RemoteAttribute value = target.find(invocation, client).value();
          target.print(invocation, json, invocation.await(client.read(value)));
        });
  }
}
