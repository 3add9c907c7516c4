package bt.api.io;

/**
 * A packet is too short or contradicts itself. When a channel's handler throws this, the core drops
 * the packet and counts it, and the profile runs on.
 */
public final class MalformedPacketException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public MalformedPacketException(String message) {
    // No stack trace: a peer can cause thousands of these.
    super(message, null, false, false);
  }
}
