package bt.core.le;

import bt.api.Address;
import bt.core.store.Document;
import bt.hci.packet.LeAddress;
import java.security.SecureRandom;
import java.util.concurrent.CompletableFuture;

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

  private static final String SPARE_ADDRESS = "spare-address";
  private static final long LOCALLY_ADMINISTERED = 0x0200_0000_0000L;

  /** Leaves out the group bit, and keeps clear of the inquiry access codes. */
  private static final long SPARE_BITS = 0xFCFF_FF7F_FFFFL;

  /**
   * Reads the identity, making and storing what is missing. Blocks, as it needs randomness.
   *
   * @param controller the public address, or zero
   * @param builtIn without a public address, the chip's static one, or zero
   */
  public static OwnIdentity load(Document stored, Address controller, Address builtIn) {
    if (stored.get(KEY).filter(text -> text.matches("\\p{XDigit}{32}")).isEmpty()) {
      byte[] fresh = new byte[16];
      new SecureRandom().nextBytes(fresh);
      stored.putBytes(KEY, fresh);
    }
    byte[] key = stored.getBytes(KEY).orElseThrow();
    if (controller.bits() != 0) {
      return new OwnIdentity(new LeAddress(controller, false), key);
    }
    if (isStatic(builtIn)) {
      return new OwnIdentity(new LeAddress(builtIn, true), key);
    }
    long fresh = STATIC_BITS | new SecureRandom().nextLong(1, RANDOM_PART);
    Address address =
        stored.get(STATIC_ADDRESS).flatMap(Address::tryParse).orElse(new Address(fresh));
    stored.put(STATIC_ADDRESS, address.toString());
    return new OwnIdentity(new LeAddress(address, true), key);
  }

  /** Core 5.4, Vol 6, Part B, 1.3.2.1. */
  public static boolean isStatic(Address address) {
    long random = address.bits() & RANDOM_PART;
    return (address.bits() & STATIC_BITS) == STATIC_BITS && random != 0 && random != RANDOM_PART;
  }

  /** A public address for a chip that has none, once it is on disk. Blocks, like {@link #load}. */
  public static CompletableFuture<Address> spareAddress(Document stored) {
    long fresh = LOCALLY_ADMINISTERED | (new SecureRandom().nextLong() & SPARE_BITS);
    Address address =
        stored.get(SPARE_ADDRESS).flatMap(Address::tryParse).orElse(new Address(fresh));
    return stored.put(SPARE_ADDRESS, address.toString()).thenApply(unused -> address);
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
