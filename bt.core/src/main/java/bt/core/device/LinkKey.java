package bt.core.device;

/**
 * A Classic link key.
 *
 * @param type as in the Link Key Notification event (Core 5.4, Vol 4, Part E, 7.7.24)
 */
public record LinkKey(byte[] value, int type) {
  /** The type of a key from a PIN. */
  public static final int COMBINATION = 0x00;

  /** The type of a key that replaces another and has that one's strength. */
  public static final int CHANGED = 0x06;

  private static final int DEBUG = 0x03;
  private static final int AUTHENTICATED_P192 = 0x05;
  private static final int UNAUTHENTICATED_P256 = 0x07;
  private static final int AUTHENTICATED_P256 = 0x08;

  public LinkKey {
    if (value.length != 16) {
      throw new IllegalArgumentException("a link key has 16 bytes");
    }
  }

  /** A key that was derived from an LE Secure Connections pairing. */
  public static LinkKey derived(byte[] value, boolean authenticated) {
    return new LinkKey(value, authenticated ? AUTHENTICATED_P256 : UNAUTHENTICATED_P256);
  }

  /** Whether the pairing was safe from a man in the middle. */
  public boolean isAuthenticated() {
    return type == AUTHENTICATED_P192 || type == AUTHENTICATED_P256;
  }

  public boolean isSecureConnections() {
    return type == UNAUTHENTICATED_P256 || type == AUTHENTICATED_P256;
  }

  /** Whether it was made with the published debug key pair, so that anyone can work it out. */
  public boolean isDebug() {
    return type == DEBUG;
  }

  public boolean isWeakerThan(LinkKey other) {
    return (other.isAuthenticated() && !isAuthenticated())
        || (other.isSecureConnections() && !isSecureConnections())
        || (isFromPin() && !other.isFromPin());
  }

  /** Whoever recorded such a pairing can work the key out. Types 1 and 2 are unit keys. */
  private boolean isFromPin() {
    return type < DEBUG;
  }

  @Override
  public String toString() {
    return "link key of type " + type;
  }
}
