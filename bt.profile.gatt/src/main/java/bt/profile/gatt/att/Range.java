package bt.profile.gatt.att;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** Handles from the first to the last, both included. */
public record Range(int first, int last) {
  public static final Range ALL = new Range(0x0001, 0xFFFF);

  public static Range read(ByteReader in) {
    return new Range(in.u16(), in.u16());
  }

  public byte[] toBytes() {
    return ByteWriter.littleEndian().u16(first).u16(last).toArray();
  }

  public boolean isValid() {
    return first > 0 && first <= last;
  }

  public boolean contains(int handle) {
    return first <= handle && handle <= last;
  }

  /** The least range that holds both. */
  public Range span(Range other) {
    return new Range(Math.min(first, other.first), Math.max(last, other.last));
  }

  @Override
  public String toString() {
    return "0x%04X-0x%04X".formatted(first, last);
  }
}
