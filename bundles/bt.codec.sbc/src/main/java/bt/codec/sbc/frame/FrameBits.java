package bt.codec.sbc.frame;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** One frame as bits, with room after it so that a whole word can be moved at any place. */
final class FrameBits {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final byte[] bytes = new byte[FrameHeader.MAX_FRAME_LENGTH + Long.BYTES];
  private long latest;
  private int written;

  void load(byte[] from, int offset, int length) {
    System.arraycopy(from, offset, bytes, 0, length);
  }

  /** From 1 to 31 bits, at a position in bits. */
  int read(int position, int count) {
    return (int) ((long) WORD.get(bytes, position >>> 3) << (position & 7) >>> -count);
  }

  /** Begins a new frame. */
  void clear() {
    Arrays.fill(bytes, (byte) 0);
    written = 0;
  }

  /** Adds from 0 to 32 bits. The value has no others. */
  void write(long value, int count) {
    latest = latest << count | value;
    int pending = (written & 7) + count;
    // Two shifts, since Java takes a shift by 64 for one by 0.
    WORD.set(bytes, written >>> 3, latest << 1 << (63 - pending));
    written += count;
  }

  void store(byte[] to, int offset, int length) {
    System.arraycopy(bytes, 0, to, offset, length);
  }
}
