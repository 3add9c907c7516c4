package bt.core.le;

import bt.api.Address;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Random addresses by the thousand, in 128 KiB: a tenth of what a set of objects would take. It
 * starts afresh when it is full.
 */
final class AddressSet {
  static final int LIMIT = 12_288;
  private static final int SLOT_BITS = 14;

  /** Unknown to advertisers, who could otherwise choose addresses that collide. */
  private final long multiplier = ThreadLocalRandom.current().nextLong() | 1;

  /** Open addressing. Zero, which is no random address, marks a free slot. */
  private final long[] slots = new long[1 << SLOT_BITS];

  private int size;

  boolean contains(Address address) {
    return slots[slotOf(address)] != 0;
  }

  /** For an address that is not in the set. */
  void add(Address address) {
    if (size == LIMIT) {
      Arrays.fill(slots, 0);
      size = 0;
    }
    slots[slotOf(address)] = address.bits();
    size++;
  }

  private int slotOf(Address address) {
    long mixed = address.bits() * multiplier;
    mixed = (mixed ^ (mixed >>> Integer.SIZE)) * multiplier;
    int slot = (int) (mixed >>> (Long.SIZE - SLOT_BITS));
    while (slots[slot] != 0 && slots[slot] != address.bits()) {
      slot = (slot + 1) % slots.length;
    }
    return slot;
  }
}
