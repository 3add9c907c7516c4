package bt.itest.guards;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import java.util.Objects;

/** The bytes that live objects take in this JVM. */
final class Heap {
  /** The serial collector leaves some garbage in place, except in every fourth full collection. */
  private static final int COLLECTIONS = 4;

  private Heap() {}

  static long live() {
    return liveOrUnder(0);
  }

  /** The same, or sooner a figure that is too high but under the limit even so. */
  static long liveOrUnder(long limit) {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < COLLECTIONS && least >= limit; i++) {
      System.gc();
      least =
          Math.min(
              least,
              ManagementFactory.getMemoryPoolMXBeans().stream()
                  .map(MemoryPoolMXBean::getCollectionUsage)
                  .filter(Objects::nonNull)
                  .mapToLong(MemoryUsage::getUsed)
                  .sum());
    }
    return least;
  }
}
