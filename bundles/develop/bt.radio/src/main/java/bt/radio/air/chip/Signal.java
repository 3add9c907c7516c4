package bt.radio.air.chip;

/** News for parts that its sender need not know of. */
public enum Signal {
  /** A Classic device may have become discoverable or connectable. */
  SCAN_ENABLE_CHANGED,
  /** An LE connection that had to wait may be possible. */
  MAY_INITIATE,
  /** What a receiver can hear is about to change. */
  RECEPTION_CHANGING,
  /** Some controller has come back into range. */
  BACK_IN_RANGE,
  /** This controller has left the air, or its range. */
  CONTACT_LOST,
  /** This controller may have room again for its peers' data. */
  MAY_RECEIVE
}
