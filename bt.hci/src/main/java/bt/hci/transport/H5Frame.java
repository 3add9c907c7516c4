package bt.hci.transport;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * What one SLIP frame holds (Core 5.4, Vol 4, Part D, 4 and 5).
 *
 * @param ack the sequence number that its sender expects next
 * @param checked whether a CRC follows the payload
 * @param type H4's indicator, {@link #ACK} or {@link #LINK_CONTROL}
 */
record H5Frame(int sequence, int ack, boolean checked, boolean reliable, int type, byte[] payload) {
  static final int ACK = 0;
  static final int LINK_CONTROL = 15;
  static final int LONGEST_PAYLOAD = 0xFFF;

  private static final int HEADER_SIZE = 4;
  private static final int CRC_SIZE = 2;

  static final int LONGEST = HEADER_SIZE + LONGEST_PAYLOAD + CRC_SIZE;

  private static final int CHECKED = 0x40;
  private static final int RELIABLE = 0x80;

  /** CRC-CCITT, for bits that are taken least significant first. */
  private static final int POLYNOMIAL = 0x8408;

  /** Gives null for a damaged frame. */
  static @Nullable H5Frame parse(byte[] bytes) {
    if (bytes.length < HEADER_SIZE || (byte) (bytes[0] + bytes[1] + bytes[2] + bytes[3]) != -1) {
      return null;
    }
    ByteReader in = ByteReader.littleEndian(bytes);
    int flags = in.u8();
    int typeAndLength = in.u16();
    in.skip(1);
    boolean checked = (flags & CHECKED) != 0;
    int length = typeAndLength >> 4;
    if (in.remaining() != length + (checked ? CRC_SIZE : 0)) {
      return null;
    }
    byte[] payload = in.bytes(length);
    if (checked && ByteReader.bigEndian(in.rest()).u16() != crc(bytes, HEADER_SIZE + length)) {
      return null;
    }
    return new H5Frame(
        flags & 7, flags >> 3 & 7, checked, (flags & RELIABLE) != 0, typeAndLength & 0xF, payload);
  }

  byte[] toBytes() {
    int flags = sequence | ack << 3 | (checked ? CHECKED : 0) | (reliable ? RELIABLE : 0);
    int second = type | (payload.length << 4 & 0xF0);
    int third = payload.length >> 4;
    ByteWriter out =
        ByteWriter.bigEndian().u8(flags).u8(second).u8(third).u8(~(flags + second + third));
    out.bytes(payload);
    return (checked ? out.u16(crc(out.toArray(), out.size())) : out).toArray();
  }

  private static int crc(byte[] bytes, int count) {
    int crc = 0xFFFF;
    for (int i = 0; i < count; i++) {
      crc ^= bytes[i] & 0xFF;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        crc = crc >> 1 ^ ((crc & 1) == 0 ? 0 : POLYNOMIAL);
      }
    }
    return Integer.reverse(crc) >>> Short.SIZE;
  }
}
