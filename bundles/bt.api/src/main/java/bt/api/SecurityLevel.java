package bt.api;

/** How well a link is protected, from least to most. */
public enum SecurityLevel {
  /** Not encrypted. */
  OPEN,
  /** Encrypted, with a key from any pairing, Just Works included. */
  ENCRYPTED,
  /** Encrypted, with a key from a pairing that was safe from a man in the middle. */
  AUTHENTICATED;

  /** Whether this is at least the other. */
  public boolean meets(SecurityLevel required) {
    return compareTo(required) >= 0;
  }
}
