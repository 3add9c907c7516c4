package bt.hci.packet;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import java.util.function.Function;

/**
 * A command, typed by what follows the status in its Command Complete event.
 *
 * @param title its name in the specification's words
 * @param endsWithStatus whether Command Status answers it; the outcome then comes in a later event
 * @param reader reads the return parameters after the status
 */
public record HciCommand<R>(
    int opcode,
    String title,
    byte[] parameters,
    boolean endsWithStatus,
    Function<ByteReader, R> reader) {

  public HciCommand {
    if (opcode < 1 || opcode > 0xFFFF || parameters.length > 0xFF) {
      throw new IllegalArgumentException(
          "a command has an opcode of 16 bits and at most 255 bytes of parameters");
    }
  }

  /** A command that only its sender understands. Either event may answer it. */
  public static HciCommand<byte[]> raw(int opcode, byte[] parameters) {
    return new HciCommand<>(
        opcode, "command 0x%04X".formatted(opcode), parameters.clone(), true, ByteReader::rest);
  }

  /** A command of the vendor's group, 0x3F (5.4.1). */
  public static HciCommand<byte[]> vendor(int commandField, byte[] parameters) {
    if (commandField < 0 || commandField > 0x3FF) {
      throw new IllegalArgumentException("a vendor command has a field of 10 bits");
    }
    return raw(0xFC00 | commandField, parameters);
  }

  /** A command whose Command Complete holds nothing that the host needs. */
  static HciCommand<Status> plain(int opcode, String title, ByteWriter parameters) {
    return query(opcode, title, parameters, in -> Status.SUCCESS);
  }

  /** A command that Command Status answers. */
  static HciCommand<Status> async(int opcode, String title, ByteWriter parameters) {
    return new HciCommand<>(opcode, title, parameters.toArray(), true, in -> Status.SUCCESS);
  }

  /** A command whose Command Complete holds an answer. */
  static <R> HciCommand<R> query(
      int opcode, String title, ByteWriter parameters, Function<ByteReader, R> reader) {
    return new HciCommand<>(opcode, title, parameters.toArray(), false, reader);
  }

  /** Begins a command's parameters. */
  static ByteWriter out() {
    return ByteWriter.littleEndian();
  }

  /** The whole packet (5.4.1). */
  public HciPacket toPacket() {
    return new HciPacket(
        HciPacket.Type.COMMAND,
        out().u16(opcode).u8(parameters.length).bytes(parameters).toArray());
  }
}
