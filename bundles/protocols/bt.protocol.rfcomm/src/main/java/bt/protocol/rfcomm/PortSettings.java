package bt.protocol.rfcomm;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.state.Kept;

/**
 * The line settings of RPN (TS 07.10, 5.4.6.3.9). No real port is behind them, so all are accepted,
 * and kept only to be read back.
 */
final class PortSettings {
  private static final int EVERY_PARAMETER = 0x3F7F;

  /** For each of the mask's low bits, which byte and which of its bits it stands for. */
  private static final int[][] FIELDS = {
    {0, 0xFF}, {1, 0x03}, {1, 0x04}, {1, 0x08}, {1, 0x30}, {3, 0xFF}, {4, 0xFF}
  };

  private static final int FLOW_CONTROL = 2;

  /** 9600 baud, 8N1, no flow control, and DC1 and DC3 for XON and XOFF. */
  private final @Kept byte[] values = {0x03, 0x03, 0x00, 0x11, 0x13};

  /** The response to a command, which asks if it holds only an address, and otherwise sets. */
  Message answer(Message command) {
    ByteReader in = command.reader();
    ByteWriter out = ByteWriter.littleEndian().u8(in.u8());
    int mask = EVERY_PARAMETER;
    if (in.hasRemaining()) {
      byte[] wanted = in.bytes(values.length);
      mask &= in.u16();
      for (int bit = 0; bit < FIELDS.length; bit++) {
        if ((mask >> bit & 1) != 0) {
          copy(wanted, FIELDS[bit][0], FIELDS[bit][1]);
        }
      }
      copy(wanted, FLOW_CONTROL, mask >> 8);
    }
    return command.response(out.bytes(values).u16(mask).toArray());
  }

  private void copy(byte[] wanted, int index, int bits) {
    values[index] = (byte) ((values[index] & ~bits) | (wanted[index] & bits));
  }
}
