package bt.hci.transport;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts a stream of bytes into frames, as H5 does it (Core 5.4, Vol 4, Part D, 3). */
final class Slip {
  private static final byte BORDER = (byte) 0xC0;
  private static final byte ESCAPE = (byte) 0xDB;
  private static final byte ESCAPED_BORDER = (byte) 0xDC;
  private static final byte ESCAPED_ESCAPE = (byte) 0xDD;

  /** Only software flow control needs these escaped, but some senders always do it. */
  private static final byte XON = 0x11;

  private static final byte XOFF = 0x13;
  private static final byte ESCAPED_XON = (byte) 0xDE;
  private static final byte ESCAPED_XOFF = (byte) 0xDF;

  private final ByteBuffer frame;
  private boolean escaped;
  private boolean spoilt;

  /** Longer frames are dropped. */
  Slip(int longest) {
    frame = ByteBuffer.allocate(longest);
  }

  static ByteBuffer encode(byte[] content) {
    ByteBuffer out = ByteBuffer.allocate(2 * content.length + 2).put(BORDER);
    for (byte next : content) {
      switch (next) {
        case BORDER -> out.put(ESCAPE).put(ESCAPED_BORDER);
        case ESCAPE -> out.put(ESCAPE).put(ESCAPED_ESCAPE);
        default -> out.put(next);
      }
    }
    return out.put(BORDER).flip();
  }

  /** Reads up to the end of the next frame, or gives null when the bytes run out first. */
  byte @Nullable [] next(ByteBuffer bytes) {
    while (bytes.hasRemaining()) {
      byte next = bytes.get();
      if (next != BORDER) {
        add(next);
        continue;
      }
      boolean whole = frame.position() > 0 && !spoilt && !escaped;
      byte[] content = Arrays.copyOf(frame.array(), frame.position());
      frame.clear();
      spoilt = false;
      escaped = false;
      if (whole) {
        return content;
      }
    }
    return null;
  }

  private void add(byte next) {
    if (!frame.hasRemaining()) {
      spoilt = true;
    } else if (escaped) {
      escaped = false;
      switch (next) {
        case ESCAPED_BORDER -> frame.put(BORDER);
        case ESCAPED_ESCAPE -> frame.put(ESCAPE);
        case ESCAPED_XON -> frame.put(XON);
        case ESCAPED_XOFF -> frame.put(XOFF);
        default -> spoilt = true;
      }
    } else if (next == ESCAPE) {
      escaped = true;
    } else {
      frame.put(next);
    }
  }
}
