package bt.api.adapter;

/** What a {@link Caller} may do. No right includes another. */
public enum Right {
  /** Scan, connect to bonded devices, disconnect, exchange data, and read the stack's state. */
  USE,
  /** Turn Bluetooth on and off, pair, and change settings, policies and the user. */
  ADMINISTER,
  /** Install and remove bundles, which is to run any code as the stack's owner. */
  INSTALL
}
