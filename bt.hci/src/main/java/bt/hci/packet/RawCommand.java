package bt.hci.packet;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** A command that only its sender understands. */
public record RawCommand(int opcode, byte[] parameters) implements HciCommand<byte[]> {
  public RawCommand {
    if (opcode < 1 || opcode > 0xFFFF || parameters.length > 0xFF) {
      throw new IllegalArgumentException(
          "a command has an opcode of 16 bits and at most 255 bytes of parameters");
    }
    parameters = parameters.clone();
  }

  /** A command of the vendor's group, 0x3F (5.4.1). */
  public static RawCommand vendor(int commandField, byte[] parameters) {
    if (commandField < 0 || commandField > 0x3FF) {
      throw new IllegalArgumentException("a vendor command has a field of 10 bits");
    }
    return new RawCommand(0xFC00 | commandField, parameters);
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
    return "command 0x%04X".formatted(opcode);
  }
}
