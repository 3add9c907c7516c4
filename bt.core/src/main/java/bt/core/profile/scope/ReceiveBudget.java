package bt.core.profile.scope;

import java.util.concurrent.atomic.AtomicInteger;

/** How much received data may wait for one family of profiles. Safe on any thread. */
public final class ReceiveBudget {
  static final int BYTES = 2 << 20;
  private static final int BYTES_PER_PACKET = 64;

  private final AtomicInteger used = new AtomicInteger();

  /** Takes room for a packet, if there is any. */
  public boolean reserve(byte[] packet) {
    if (used.addAndGet(packet.length + BYTES_PER_PACKET) <= BYTES) {
      return true;
    }
    release(packet);
    return false;
  }

  public void release(byte[] packet) {
    used.addAndGet(-packet.length - BYTES_PER_PACKET);
  }
}
