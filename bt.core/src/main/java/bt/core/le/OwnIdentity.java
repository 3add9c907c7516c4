package bt.core.le;

import bt.api.Address;
import bt.core.store.Document;
import bt.hci.packet.LeAddress;
import java.security.SecureRandom;

/**
 * Who we are on LE. It is the same after every restart.
 *
 * @param address the controller's public address or, if it has none, a stored static one
 * @param key our IRK, least significant byte first
 */
public record OwnIdentity(LeAddress address, byte[] key) {
  private static final String KEY = "le.identity-key";
  private static final String STATIC_ADDRESS = "le.static-address";
  private static final long STATIC_BITS = 0xC000_0000_0000L;
  private static final long RANDOM_PART = 0x3FFF_FFFF_FFFFL;

  /** Reads the identity, making and storing what is missing. Blocks, as it needs randomness. */
  public static OwnIdentity load(Document stored, Address controller) {
    if (stored.get(KEY).filter(text -> text.matches("\\p{XDigit}{32}")).isEmpty()) {
      byte[] fresh = new byte[16];
      new SecureRandom().nextBytes(fresh);
      stored.putBytes(KEY, fresh);
    }
    byte[] key = stored.getBytes(KEY).orElseThrow();
    if (controller.bits() != 0) {
      return new OwnIdentity(new LeAddress(controller, false), key);
    }
    Address address =
        stored
            .get(STATIC_ADDRESS)
            .flatMap(Address::tryParse)
            .orElseGet(
                () -> new Address(STATIC_BITS | new SecureRandom().nextLong(1, RANDOM_PART)));
    stored.put(STATIC_ADDRESS, address.toString());
    return new OwnIdentity(new LeAddress(address, true), key);
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
