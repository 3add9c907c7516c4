package bt.transport.linux;

import bt.hci.transport.HciPacket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Set;

/** Checks of what the kernel passes on: packets that begin with H4's indicator. */
final class Packets {
  /** The kernel takes writes of HCI_MAX_FRAME_SIZE, 1,028 bytes, with the indicator and header. */
  static final int LONGEST_ACL_DATA = 1023;

  private static final int COMMAND_COMPLETE = 0x0E;
  private static final int OPCODE_AT = 4;
  private static final int ACL_LENGTH_AT = 7;
  private static final int ISO_LENGTH_MASK = 0x3FFF;

  /** Read Buffer Size, and both versions of LE Read Buffer Size. */
  private static final Set<Short> BUFFER_SIZE_COMMANDS =
      Set.of((short) 0x1005, (short) 0x2002, (short) 0x2060);

  private Packets() {}

  /** Whether a controller can send such a packet, and it is as long as its header says. */
  static boolean isWhole(byte[] packet, int length) {
    ByteBuffer bytes = ByteBuffer.wrap(packet).order(ByteOrder.LITTLE_ENDIAN);
    for (HciPacket.Type type : HciPacket.Type.values()) {
      int header = 1 + type.headerSize();
      if (type.indicator() == packet[0] && length >= header) {
        return switch (type) {
          case COMMAND -> false;
          case EVENT, SYNCHRONOUS -> length == header + (bytes.get(header - 1) & 0xFF);
          case ACL -> length == header + (bytes.getShort(header - 2) & 0xFFFF);
          case ISO -> length == header + (bytes.getShort(header - 2) & ISO_LENGTH_MASK);
        };
      }
    }
    return false;
  }

  /** Lowers the size of buffer that a controller reports to what the kernel would let through. */
  static void limitAclLength(byte[] packet, int length) {
    ByteBuffer bytes = ByteBuffer.wrap(packet).order(ByteOrder.LITTLE_ENDIAN);
    if (length >= ACL_LENGTH_AT + Short.BYTES
        && packet[0] == HciPacket.Type.EVENT.indicator()
        && packet[1] == COMMAND_COMPLETE
        && BUFFER_SIZE_COMMANDS.contains(bytes.getShort(OPCODE_AT))) {
      int reported = bytes.getShort(ACL_LENGTH_AT) & 0xFFFF;
      bytes.putShort(ACL_LENGTH_AT, (short) Math.min(reported, LONGEST_ACL_DATA));
    }
  }
}
