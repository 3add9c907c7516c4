package bt.itest.interop.le;

/** The best LE pairing that a peer offers. */
enum Pairing {
  LEGACY,
  SECURE_CONNECTIONS
}
