package bt.profile.avrcp.wire;

import java.util.List;

/** Which part of a message a packet holds. AVCTP and AVRCP number these alike. */
public enum Fragment {
  SINGLE(0),
  START(1),
  CONTINUE(2),
  END(3);

  private static final List<Fragment> BY_BITS = List.of(values());

  private final int bits;

  Fragment(int bits) {
    this.bits = bits;
  }

  /** By the lowest two bits. */
  static Fragment of(int bits) {
    return BY_BITS.get(bits & 3);
  }

  int bits() {
    return bits;
  }

  public boolean isFirst() {
    return this == SINGLE || this == START;
  }

  public boolean isLast() {
    return this == SINGLE || this == END;
  }
}
