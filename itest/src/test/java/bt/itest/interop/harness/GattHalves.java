package bt.itest.interop.harness;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/**
 * Splits a btsnoop file of LE traffic by whose GATT database an ATT packet is about. Each packet is
 * in at least one half.
 */
final class GattHalves {
  private static final int FILE_HEADER = 16;
  private static final int RECORD_HEADER = 24;
  private static final int ACL = 2;
  private static final int CONTINUING = 0b01;
  private static final int ATT_CHANNEL = 0x0004;

  private GattHalves() {}

  /** The capture without the ATT packets that are about the other side's database. */
  static byte[] about(boolean ourDatabase, byte[] btsnoop) {
    ByteArrayOutputStream half = new ByteArrayOutputStream();
    half.write(btsnoop, 0, FILE_HEADER);
    // By direction, whether the L2CAP frame that is under way is left out.
    Map<Boolean, Boolean> leftOut = new HashMap<>();
    ByteBuffer file = ByteBuffer.wrap(btsnoop);
    for (int at = FILE_HEADER; at < btsnoop.length; ) {
      int size = file.getInt(at + 4);
      boolean sent = (file.getInt(at + 8) & 1) == 0;
      ByteBuffer packet = file.slice(at + RECORD_HEADER, size);
      boolean isData = packet.get(0) == ACL;
      if (isData && (packet.get(2) >> 4 & 0b11) != CONTINUING) {
        // Servers send the odd opcodes (Core 5.4, Vol 3, Part F, 3.4.8).
        boolean isAtt = size > 9 && packet.get(7) == ATT_CHANNEL && packet.get(8) == 0;
        leftOut.put(sent, isAtt && ((packet.get(9) & 1) == 1) == (sent != ourDatabase));
      }
      if (!isData || !leftOut.getOrDefault(sent, false)) {
        half.write(btsnoop, at, RECORD_HEADER + size);
      }
      at += RECORD_HEADER + size;
    }
    return half.toByteArray();
  }
}
