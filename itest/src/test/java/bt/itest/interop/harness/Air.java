package bt.itest.interop.harness;

/** Whose virtual controllers join Linux and our stack. */
public enum Air {
  /** BlueZ's, inside the guest. It takes one stack of ours at a time, and compares no keys. */
  BTVIRT,
  /** Ours: Linux is a client of {@code bt radio}. */
  RADIO
}
