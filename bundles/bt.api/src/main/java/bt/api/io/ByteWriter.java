package bt.api.io;

import bt.api.Address;
import bt.api.Uuids;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.UUID;

/** Writes a packet's fields in order. Bits that do not fit a field are left out. */
public final class ByteWriter {
  private final boolean bigEndian;
  private byte[] bytes = new byte[32];
  private int size;

  private ByteWriter(boolean bigEndian) {
    this.bigEndian = bigEndian;
  }

  /** For HCI, L2CAP, ATT and SMP. */
  public static ByteWriter littleEndian() {
    return new ByteWriter(false);
  }

  /** For SDP, AVDTP, RTP and AVRCP. */
  public static ByteWriter bigEndian() {
    return new ByteWriter(true);
  }

  /** One byte. The wider {@code u} methods write in this writer's byte order. */
  public ByteWriter u8(int value) {
    return number(value, 1);
  }

  public ByteWriter u16(int value) {
    return number(value, 2);
  }

  public ByteWriter u24(int value) {
    return number(value, 3);
  }

  public ByteWriter u32(long value) {
    return number(value, 4);
  }

  public ByteWriter u64(long value) {
    return number(value, 8);
  }

  /** Six bytes, in this writer's byte order. */
  public ByteWriter address(Address address) {
    return number(address.bits(), 6);
  }

  /** Two bytes if the UUID has a 16-bit form, otherwise sixteen. */
  public ByteWriter uuid(UUID uuid) {
    OptionalInt shortForm = Uuids.shortForm(uuid);
    if (shortForm.isPresent()) {
      return u16(shortForm.getAsInt());
    }
    long high = uuid.getMostSignificantBits();
    long low = uuid.getLeastSignificantBits();
    return bigEndian ? u64(high).u64(low) : u64(low).u64(high);
  }

  public ByteWriter bytes(byte[] source) {
    return bytes(source, 0, source.length);
  }

  public ByteWriter bytes(byte[] source, int offset, int count) {
    int start = grow(count);
    System.arraycopy(source, offset, bytes, start, count);
    return this;
  }

  public ByteWriter zeros(int count) {
    grow(count);
    return this;
  }

  /** The number of bytes written so far. */
  public int size() {
    return size;
  }

  /** A copy of what was written. The writer can go on. */
  public byte[] toArray() {
    return Arrays.copyOf(bytes, size);
  }

  private ByteWriter number(long value, int count) {
    int start = grow(count);
    for (int i = 0; i < count; i++) {
      bytes[start + (bigEndian ? count - 1 - i : i)] = (byte) (value >>> (8 * i));
    }
    return this;
  }

  private int grow(int count) {
    if (size + count > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + count, 2 * bytes.length));
    }
    size += count;
    return size - count;
  }
}
