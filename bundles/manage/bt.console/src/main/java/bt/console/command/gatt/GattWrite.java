package bt.console.command.gatt;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.command.Invocation;
import bt.api.gatt.Attribute;
import bt.api.gatt.GattClient;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteCharacteristic;
import bt.console.command.HexText;
import bt.console.command.UuidText;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt gatt write}. */
@CommandLine.Command(
    name = "write",
    description = "Write a characteristic's value, with a response if it allows one.")
final class GattWrite extends CharacteristicCommand {
  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(
      index = "2..*",
      arity = "1..*",
      paramLabel = "HEX",
      description = "Up to 512 bytes in the order sent, such as 01ff, 0x01FF, 01:ff or 01 ff.")
  List<String> words = new ArrayList<>();

  @Option(names = "--text", description = "The value is text, to be sent as UTF-8.")
  boolean text;

  private byte[] value = new byte[0];

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    value = parseValue();
    super.run(invocation);
  }

  @Override
  void use(Invocation invocation, GattClient client, RemoteCharacteristic found)
      throws InterruptedException {
    Set<Property> allowed = found.properties();
    invocation.await(
        allowed.contains(Property.WRITE_WITHOUT_RESPONSE) && !allowed.contains(Property.WRITE)
            ? client.writeWithoutResponse(found.value(), value)
            : client.write(found.value(), value));
    String size = value.length == 1 ? "1 byte" : value.length + " bytes";
    print(invocation, value, "wrote " + size + " to " + UuidText.label(uuid));
  }

  private byte[] parseValue() {
    String typed = String.join(" ", words);
    byte[] bytes;
    try {
      bytes = text ? typed.getBytes(UTF_8) : HexText.parse(typed);
    } catch (CommandLine.TypeConversionException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage() + ", or use --text", e);
    }
    if (bytes.length > Attribute.VALUE_LIMIT) {
      throw new ParameterException(
          spec.commandLine(), "a value holds at most 512 bytes, not " + bytes.length);
    }
    return bytes;
  }
}
