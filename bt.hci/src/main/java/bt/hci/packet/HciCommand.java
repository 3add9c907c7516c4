package bt.hci.packet;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;

/** A command, typed by what follows the status in its Command Complete event. */
public interface HciCommand<R> {
  /** A command whose Command Complete holds nothing that the host needs. */
  interface Plain extends HciCommand<Status> {
    @Override
    default Status read(ByteReader in) {
      return Status.SUCCESS;
    }
  }

  /** A command that Command Status answers; its outcome comes later, in an event of its own. */
  interface Async extends Plain {}

  int opcode();

  /** Writes the parameters. */
  default void write(ByteWriter out) {}

  /** Reads the return parameters after the status. */
  R read(ByteReader in);

  /** The name in the specification's words. */
  default String title() {
    return getClass().getSimpleName().replaceAll("(?<=[a-z])(?=[A-Z])", " ");
  }

  /** The whole packet (5.4.1). */
  default HciPacket toPacket() {
    ByteWriter out = ByteWriter.littleEndian().u16(opcode()).u8(0);
    write(out);
    byte[] bytes = out.toArray();
    int length = bytes.length - HciPacket.Type.COMMAND.headerSize();
    if (length > 0xFF) {
      throw new IllegalArgumentException(title() + " has more than 255 bytes of parameters");
    }
    bytes[2] = (byte) length;
    return new HciPacket(HciPacket.Type.COMMAND, bytes);
  }
}
