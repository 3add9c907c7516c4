package bt.api.io;

import bt.api.Address;
import bt.api.Uuids;
import java.util.Arrays;
import java.util.UUID;

/**
 * Reads a packet's fields in order. Reading past its end throws {@link MalformedPacketException}.
 */
public final class ByteReader {
  private final byte[] bytes;
  private final int end;
  private final boolean bigEndian;
  private int position;

  private ByteReader(byte[] bytes, int start, int end, boolean bigEndian) {
    this.bytes = bytes;
    this.position = start;
    this.end = end;
    this.bigEndian = bigEndian;
  }

  /** For HCI, L2CAP, ATT and SMP. */
  public static ByteReader littleEndian(byte[] bytes) {
    return new ByteReader(bytes, 0, bytes.length, false);
  }

  /** For SDP, AVDTP, RTP and AVRCP. */
  public static ByteReader bigEndian(byte[] bytes) {
    return new ByteReader(bytes, 0, bytes.length, true);
  }

  public int remaining() {
    return end - position;
  }

  public boolean hasRemaining() {
    return position < end;
  }

  /** An unsigned byte. The wider {@code u} methods read in this reader's byte order. */
  public int u8() {
    return bytes[take(1)] & 0xFF;
  }

  /** A signed byte. */
  public int s8() {
    return bytes[take(1)];
  }

  public int u16() {
    return (int) number(2);
  }

  public int u24() {
    return (int) number(3);
  }

  public long u32() {
    return number(4);
  }

  /** All 64 bits, so the result may be negative. */
  public long u64() {
    return number(8);
  }

  /** Six bytes, in this reader's byte order. */
  public Address address() {
    return new Address(number(6));
  }

  /** A UUID that takes 2, 4 or 16 bytes. */
  public UUID uuid(int size) {
    if (size == 2 || size == 4) {
      return Uuids.of((int) number(size));
    }
    if (size != 16) {
      throw new MalformedPacketException("a UUID of " + size + " bytes");
    }
    long first = u64();
    long second = u64();
    return bigEndian ? new UUID(first, second) : new UUID(second, first);
  }

  /** A copy of the next bytes. */
  public byte[] bytes(int count) {
    int start = take(count);
    return Arrays.copyOfRange(bytes, start, start + count);
  }

  /** All that is left. */
  public byte[] rest() {
    return bytes(remaining());
  }

  /** A reader of the next bytes alone; this one moves past them. */
  public ByteReader slice(int count) {
    int start = take(count);
    return new ByteReader(bytes, start, start + count, bigEndian);
  }

  public void skip(int count) {
    take(count);
  }

  /** Throws if anything is left. */
  public void expectEnd() {
    if (hasRemaining()) {
      throw new MalformedPacketException(remaining() + " bytes too many");
    }
  }

  private long number(int size) {
    int start = take(size);
    long value = 0;
    for (int i = 0; i < size; i++) {
      value = value << 8 | (bytes[start + (bigEndian ? i : size - 1 - i)] & 0xFF);
    }
    return value;
  }

  private int take(int count) {
    if (count < 0 || count > remaining()) {
      throw new MalformedPacketException(
          "a field of " + count + " bytes where " + remaining() + " are left");
    }
    position += count;
    return position - count;
  }
}
