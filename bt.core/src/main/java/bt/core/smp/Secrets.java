package bt.core.smp;

import bt.core.device.LeBond.LongTermKey;
import java.security.SecureRandom;

/** Random values for one pairing. */
final class Secrets {
  static final int PASSKEYS = 1_000_000;

  private final SecureRandom random = new SecureRandom();

  private Secrets() {}

  /** Loads the JDK's randomness and AES, which blocks the first time. */
  static Secrets load() {
    Secrets secrets = new Secrets();
    Toolbox.e(secrets.nonce(), secrets.nonce());
    return secrets;
  }

  byte[] nonce() {
    byte[] nonce = new byte[Toolbox.KEY_SIZE];
    random.nextBytes(nonce);
    return nonce;
  }

  int passkey() {
    return random.nextInt(PASSKEYS);
  }

  /** A key to distribute after legacy pairing. */
  LongTermKey longTermKey(int size) {
    return new LongTermKey(
        Toolbox.masked(nonce(), size), random.nextInt(1 << 16), random.nextLong());
  }
}
