package bt.api.gatt;

/** What can be done with a characteristic (Core 5.4, Vol 3, Part G, 3.3.1.1). */
public enum Property {
  BROADCAST(0x01),
  READ(0x02),
  WRITE_WITHOUT_RESPONSE(0x04),
  WRITE(0x08),
  NOTIFY(0x10),
  INDICATE(0x20),
  SIGNED_WRITE(0x40),
  EXTENDED_PROPERTIES(0x80);

  private final int bit;

  Property(int bit) {
    this.bit = bit;
  }

  /** Its bit in a characteristic's declaration. */
  public int bit() {
    return bit;
  }
}
