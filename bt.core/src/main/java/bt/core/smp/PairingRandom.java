package bt.core.smp;

import bt.core.device.LeBond.LongTermKey;
import java.security.SecureRandom;
import java.util.Random;
import java.util.concurrent.Callable;

/**
 * Random values for one pairing.
 *
 * @param keyPairs too slow for the stack thread
 */
record PairingRandom(Random random, Callable<EcdhKey> keyPairs) {
  static final int PASSKEYS = 1_000_000;

  /** Loads the JDK's randomness and AES, which blocks the first time. */
  static PairingRandom load() {
    PairingRandom random = new PairingRandom(new SecureRandom(), EcdhKey::generate);
    Toolbox.e(random.nonce(), random.nonce());
    return random;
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
