package bt.api;

/** How well a link is protected, from least to most. */
public enum SecurityLevel {
  OPEN,
  ENCRYPTED,
  /** Encrypted, with a key from a pairing that was safe from a man in the middle. */
  AUTHENTICATED;

  /** Whether this is at least the other. */
  public boolean meets(SecurityLevel required) {
    return compareTo(required) >= 0;
  }
}
