package bt.core.smp;

import bt.core.device.LeBond.LongTermKey;
import java.security.SecureRandom;
import java.util.Random;
import java.util.concurrent.Callable;

/** Random values for one pairing. */
final class Secrets {
  static final int PASSKEYS = 1_000_000;

  private final Random random;
  private final Callable<EcdhKey> keyPairs;

  Secrets(Random random, Callable<EcdhKey> keyPairs) {
    this.random = random;
    this.keyPairs = keyPairs;
  }

  /** Loads the JDK's randomness and AES, which blocks the first time. */
  static Secrets load() {
    Secrets secrets = new Secrets(new SecureRandom(), EcdhKey::generate);
    Toolbox.e(secrets.nonce(), secrets.nonce());
    return secrets;
  }

  byte[] nonce() {
    byte[] nonce = new byte[Toolbox.KEY_SIZE];
    random.nextBytes(nonce);
    return nonce;
  }

  /** Too slow for the stack thread. */
  EcdhKey keyPair() throws Exception {
    return keyPairs.call();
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
