package bt.api.protocol;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A channel that a profile wants or would accept. Answer it once, on the provider's thread. It
 * cannot be kept: an update waits for the answer, and after a second fails it as {@code NOT_READY}.
 */
@ProviderType
public interface ChannelRequest {
  Address device();

  /** The profile's endpoint, with one place. */
  Endpoint endpoint();

  /**
   * Gives the profile its channel, and the provider the other end of it. What one end sends, the
   * other receives, and counts as {@link Channel#queued} until it has. So {@link Channel#setPaused}
   * slows the profile, and the provider slows the peer by what is queued. If the profile stops, or
   * has gone meanwhile, the handler hears {@link Channel.Handler#failed}.
   *
   * @param carrier the provider's own channel to the device, which tells the link
   * @param mtu the largest packet that the profile may send; the endpoint's is the provider's
   */
  Channel open(Channel carrier, int mtu, Channel.Handler handler);

  /** Fails the profile's request. */
  void refuse(BluetoothException cause);
}
