package bt.api.profile;

import java.util.List;

/**
 * What a profile leaves to its next version.
 *
 * @param version the format of the state; change it whenever the format changes
 * @param state at most {@value #STATE_LIMIT} bytes
 * @param channels those that stay open. The successor finds them by their place in this list
 */
public record Handover(int version, byte[] state, List<Channel> channels) {
  /** The most bytes of state. */
  public static final int STATE_LIMIT = 4 << 20;

  public Handover {
    if (state.length > STATE_LIMIT) {
      throw new IllegalArgumentException("a handover holds at most 4 MiB");
    }
    channels = List.copyOf(channels);
  }

  /**
   * For a profile that has nothing of its own to pass on, such as a role over a shared protocol.
   */
  public static Handover empty(int version) {
    return new Handover(version, new byte[0], List.of());
  }
}
