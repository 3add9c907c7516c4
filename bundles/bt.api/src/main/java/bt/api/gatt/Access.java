package bt.api.gatt;

import bt.api.SecurityLevel;

/**
 * What a link must have before a peer may use an attribute.
 *
 * @param minKeySize in bytes, from 7 to 16; it has no meaning for {@link SecurityLevel#OPEN}
 */
public record Access(SecurityLevel level, int minKeySize) {
  /** Any link will do. */
  public static final Access OPEN = new Access(SecurityLevel.OPEN, 7);

  /** Encryption with a key of any size, from any pairing. */
  public static final Access ENCRYPTED = new Access(SecurityLevel.ENCRYPTED, 7);

  /** Encryption with a 16-byte key, from a pairing that was safe from a man in the middle. */
  public static final Access AUTHENTICATED = new Access(SecurityLevel.AUTHENTICATED, 16);

  public Access {
    if (minKeySize < 7 || minKeySize > 16) {
      throw new IllegalArgumentException("a key has 7 to 16 bytes");
    }
  }
}
