package bt.core.le;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.Random;
import javax.crypto.Cipher;

/** The resolvable private addresses of one identity key (Core 5.4, Vol 6, Part B, 1.3.2.2). */
final class PrivateAddresses {
  private static final int RESOLVABLE = 0x40_0000;
  private static final int RANDOM_PART = 0x3F_FFFF;

  private final Cipher aes;

  /** The key's bytes are least significant first, as SMP sends them. */
  PrivateAddresses(byte[] identityKey) {
    aes = Aes.withKey(identityKey);
  }

  Address generate(Random random) {
    // The random part may be neither all zeros nor all ones.
    int prand = RESOLVABLE | (1 + random.nextInt(RANDOM_PART - 1));
    return new Address((long) prand << 24 | hash(prand));
  }

  boolean resolves(Address address) {
    return hash((int) (address.bits() >>> 24)) == (address.bits() & 0xFF_FFFF);
  }

  /** The function ah (Vol 3, Part H, 2.2.2). */
  int hash(int prand) {
    ByteReader out =
        ByteReader.bigEndian(aes.update(ByteWriter.bigEndian().zeros(13).u24(prand).toArray()));
    out.skip(13);
    return out.u24();
  }
}
