package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;

/** An absolute volume on the wire (AVRCP 1.6, 6.13.1). */
public final class Volume {
  /** The top bit is reserved. */
  private static final int BITS = 0x7F;

  private Volume() {}

  public static int read(ByteReader in) {
    return in.u8() & BITS;
  }
}
