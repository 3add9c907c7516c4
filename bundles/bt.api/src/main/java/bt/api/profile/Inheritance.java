package bt.api.profile;

import org.osgi.annotation.versioning.ProviderType;

/**
 * A {@link Handover} as the successor gets it. Good only within {@link RunningProfile#takeOver}.
 */
@ProviderType
public interface Inheritance {
  /**
   * The predecessor's {@link Handover#version}, which {@link RunningProfile#readsHandover} has
   * accepted.
   */
  int version();

  /** The predecessor's {@link Handover#state}. */
  byte[] state();

  /**
   * Takes the channel at this place in {@link Handover#channels}, and calls the acceptor at once.
   * The handler then gets all that arrived meanwhile, the channel's end included. Its priority
   * stays; a wish for {@link Channel.Handler#writable} does not. A channel that is not taken is
   * closed.
   */
  Channel adopt(int index, Channel.Acceptor acceptor);
}
