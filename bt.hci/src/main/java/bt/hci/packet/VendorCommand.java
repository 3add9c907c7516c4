package bt.hci.packet;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** A command of the vendor's group, 0x3F (5.4.1). */
public record VendorCommand(int commandField, byte[] parameters) implements HciCommand<byte[]> {
  public VendorCommand {
    if (commandField < 0 || commandField > 0x3FF || parameters.length > 0xFF) {
      throw new IllegalArgumentException(
          "a vendor command has a field of 10 bits and at most 255 bytes of parameters");
    }
  }

  @Override
  public int opcode() {
    return 0xFC00 | commandField;
  }

  @Override
  public void write(ByteWriter out) {
    out.bytes(parameters);
  }

  @Override
  public byte[] read(ByteReader in) {
    return in.rest();
  }

  @Override
  public String title() {
    return "vendor command 0x%04X".formatted(opcode());
  }
}
