package bt.profile.avrcp.wire;

/** Which part of a message a packet holds. AVCTP and AVRCP number these alike. */
public enum Fragment {
  SINGLE,
  START,
  CONTINUE,
  END;

  /** By the lowest two bits. */
  static Fragment of(int bits) {
    return values()[bits & 3];
  }

  @SuppressWarnings("EnumOrdinal") // They are declared in the order of their codes.
  int bits() {
    return ordinal();
  }

  public boolean isFirst() {
    return this == SINGLE || this == START;
  }

  public boolean isLast() {
    return this == SINGLE || this == END;
  }
}
