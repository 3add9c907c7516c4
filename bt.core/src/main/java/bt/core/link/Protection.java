package bt.core.link;

import bt.api.LinkSecurity;
import bt.api.SecurityLevel;

/** A link's security. Threads other than the stack's may hold one, as it never changes. */
public record Protection(
    SecurityLevel level, int keySize, boolean isSecureConnections, boolean isBonded)
    implements LinkSecurity {
  public static final Protection NONE = new Protection(SecurityLevel.OPEN, 0, false, false);

  public static Protection encrypted(
      int keySize, boolean authenticated, boolean secureConnections, boolean bonded) {
    return new Protection(
        authenticated ? SecurityLevel.AUTHENTICATED : SecurityLevel.ENCRYPTED,
        keySize,
        secureConnections,
        bonded);
  }
}
