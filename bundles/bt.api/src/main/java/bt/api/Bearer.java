package bt.api;

/** The two radios of Bluetooth. */
public enum Bearer {
  /** BR/EDR. */
  CLASSIC,
  /** Low Energy. */
  LE
}
