package bt.core.profile.scope;

import java.util.concurrent.Semaphore;

/** How much received data may wait for one family of profiles. Safe on any thread. */
public final class ReceiveBudget {
  static final int BYTES = 2 << 20;
  private static final int BYTES_PER_PACKET = 64;

  private final Semaphore room = new Semaphore(BYTES);

  /** Takes room for a packet, if there is any. */
  public boolean reserve(byte[] packet) {
    return room.tryAcquire(packet.length + BYTES_PER_PACKET);
  }

  public void release(byte[] packet) {
    room.release(packet.length + BYTES_PER_PACKET);
  }
}
