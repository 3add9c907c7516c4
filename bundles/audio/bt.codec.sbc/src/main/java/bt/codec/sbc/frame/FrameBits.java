package bt.codec.sbc.frame;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** One frame as bits, which are read and written 64 at a time, at any position and in any order. */
final class FrameBits {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  /** With room to move a whole word at the longest frame's end. */
  private static final int WORDS = FrameHeader.MAX_FRAME_LENGTH / Long.BYTES + 2;

  private final long[] words = new long[WORDS];
  private final byte[] bytes = new byte[WORDS * Long.BYTES];

  void load(byte[] from, int offset, int length) {
    System.arraycopy(from, offset, bytes, 0, length);
    for (int at = 0; at < length; at += Long.BYTES) {
      words[at >> 3] = (long) WORD.get(bytes, at);
    }
  }

  /** The 64 bits from a position on, the first of them highest. Any past the frame are junk. */
  long read(int position) {
    // Java takes a long's shifts modulo 64, so a shift that may be by 64 is made in two.
    return words[position >> 6] << position | words[(position >> 6) + 1] >>> 1 >>> ~position;
  }

  /** Begins a new frame of zeros. */
  void clear() {
    Arrays.fill(words, 0);
  }

  /** Sets those of the 64 bits from a position on that are set in the value, highest first. */
  void write(int position, long value) {
    words[position >> 6] |= value >>> position;
    words[(position >> 6) + 1] |= value << 1 << ~position;
  }

  void store(byte[] to, int offset, int length) {
    for (int at = 0; at < length; at += Long.BYTES) {
      WORD.set(bytes, at, words[at >> 3]);
    }
    System.arraycopy(bytes, 0, to, offset, length);
  }
}
