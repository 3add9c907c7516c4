package bt.console.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.gatt.Attribute;
import bt.api.gatt.GattClient;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteCharacteristic;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt gatt write}. */
@CommandLine.Command(
    name = "write",
    description = "Write a characteristic's value, with a response if it allows one.")
final class GattWrite implements Command {
  @Spec CommandSpec spec = CommandSpec.create();
  @Mixin GattTarget target = new GattTarget();
  @Mixin JsonOption json = new JsonOption();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Parameters(
      index = "2..*",
      arity = "1..*",
      paramLabel = "HEX",
      description = "Up to 512 bytes in the order sent, such as 01ff, 0x01FF, 01:ff or 01 ff.")
  List<String> words = new ArrayList<>();

  @Option(names = "--text", description = "The value is text, to be sent as UTF-8.")
  boolean text;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    byte[] value = value();
    GattClient client = GattTarget.client(invocation);
    pairing.throughout(
        invocation, () -> invocation.await(write(client, target.find(invocation, client), value)));
    if (json.wanted) {
      invocation.printJson(target.report(value));
    } else {
      String size = value.length == 1 ? "1 byte" : value.length + " bytes";
      invocation.print("wrote " + size + " to " + UuidText.label(target.uuid));
    }
  }

  private static CompletableFuture<Void> write(
      GattClient client, RemoteCharacteristic characteristic, byte[] value) {
    Set<Property> allowed = characteristic.properties();
    return allowed.contains(Property.WRITE_WITHOUT_RESPONSE) && !allowed.contains(Property.WRITE)
        ? client.writeWithoutResponse(characteristic.value(), value)
        : client.write(characteristic.value(), value);
  }

  private byte[] value() {
    String typed = String.join(" ", words);
    byte[] value;
    try {
      value = text ? typed.getBytes(UTF_8) : HexText.parse(typed);
    } catch (CommandLine.TypeConversionException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage() + ", or use --text", e);
    }
    if (value.length > Attribute.VALUE_LIMIT) {
      throw new ParameterException(
          spec.commandLine(), "a value holds at most 512 bytes, not " + value.length);
    }
    return value;
  }
}
