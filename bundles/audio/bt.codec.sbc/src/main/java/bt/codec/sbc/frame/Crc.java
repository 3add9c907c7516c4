package bt.codec.sbc.frame;

import java.util.stream.IntStream;

/** A frame's CRC-8. The bits that it covers may end in half a byte. */
final class Crc {
  /** x^8 + x^4 + x^3 + x^2 + 1. */
  private static final int POLYNOMIAL = 0x11D;

  private static final int INITIAL = 0x0F;
  private static final int NIBBLE = 4;
  private static final int[] REMAINDERS = IntStream.range(0, 256).map(Crc::remainder).toArray();

  private Crc() {}

  /** Covers the parameters, the bitpool and the given number of bits after the header. */
  static byte of(byte[] bytes, int frame, int sideBits) {
    int crc = addByte(addByte(INITIAL, bytes[frame + 1]), bytes[frame + 2]);
    int next = frame + FrameHeader.SIZE;
    for (int end = next + sideBits / Byte.SIZE; next < end; next++) {
      crc = addByte(crc, bytes[next]);
    }
    return (byte) (sideBits % Byte.SIZE == 0 ? crc : addNibble(crc, bytes[next] >> NIBBLE));
  }

  private static int addByte(int crc, int value) {
    return REMAINDERS[(crc ^ value) & 0xFF];
  }

  private static int addNibble(int crc, int nibble) {
    return crc << NIBBLE ^ REMAINDERS[(crc >> NIBBLE ^ nibble) & 0xF];
  }

  private static int remainder(int dividend) {
    int value = dividend;
    for (int bit = 0; bit < Byte.SIZE; bit++) {
      value = value << 1 ^ (value >= 0x80 ? POLYNOMIAL : 0);
    }
    return value;
  }
}
