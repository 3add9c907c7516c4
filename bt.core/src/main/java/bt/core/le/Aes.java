package bt.core.le;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** The cipher behind private addresses and pairing. */
public final class Aes {
  private Aes() {}

  /** The key's bytes are least significant first, as SMP sends them. Those of a block are not. */
  @SuppressWarnings("InsecureCryptoUsage") // The specification's functions take bare blocks.
  public static Cipher withKey(byte[] key) {
    ByteReader in = ByteReader.littleEndian(key);
    long low = in.u64();
    byte[] turned = ByteWriter.bigEndian().u64(in.u64()).u64(low).toArray();
    try {
      Cipher aes = Cipher.getInstance("AES/ECB/NoPadding");
      aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(turned, "AES"));
      return aes;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no AES", e);
    }
  }
}
