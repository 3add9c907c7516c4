package bt.console.command.gatt;

import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteCharacteristic;
import picocli.CommandLine;

/** {@code bt gatt read}. */
@CommandLine.Command(name = "read", description = "Print a characteristic's value in hex.")
final class GattRead extends CharacteristicCommand {
  @Override
  void use(Invocation invocation, GattClient client, RemoteCharacteristic found)
      throws InterruptedException {
    byte[] value = invocation.await(client.read(found.value()));
    print(invocation, value, StandardValues.line(uuid, value));
  }
}
