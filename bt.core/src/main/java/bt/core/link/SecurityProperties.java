package bt.core.link;

import bt.api.LinkSecurity;
import bt.api.SecurityLevel;

/** A link's security. Threads other than the stack's may hold one, as it never changes. */
public record SecurityProperties(
    SecurityLevel level, int keySize, boolean isSecureConnections, boolean isBonded)
    implements LinkSecurity {
  public static final SecurityProperties NONE =
      new SecurityProperties(SecurityLevel.OPEN, 0, false, false);

  public static SecurityProperties encrypted(
      int keySize, boolean authenticated, boolean secureConnections, boolean bonded) {
    return new SecurityProperties(
        authenticated ? SecurityLevel.AUTHENTICATED : SecurityLevel.ENCRYPTED,
        keySize,
        secureConnections,
        bonded);
  }
}
