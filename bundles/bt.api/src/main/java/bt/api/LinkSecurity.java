package bt.api;

import org.osgi.annotation.versioning.ProviderType;

/** A link's protection at one moment. */
@ProviderType
public interface LinkSecurity {
  SecurityLevel level();

  /** The encryption key's size in bytes, from 7 to 16, or 0 on an open link. */
  int keySize();

  /** Whether the key came from Secure Connections pairing. */
  boolean isSecureConnections();

  /** Whether the key is a stored bond's, which proves that the peer is the bonded device. */
  boolean isBonded();
}
