package bt.api.protocol;

import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A protocol that gives channels to profiles, published as a service and named by {@link
 * BluetoothProtocol}. It runs as a profile does, with a thread, a context and kept state, from the
 * moment that a profile listens or connects by it until the last such profile has stopped.
 */
@ConsumerType
@FunctionalInterface
public interface ChannelProvider {
  /** The protocol on one adapter. */
  @ConsumerType
  interface Running extends RunningProfile {
    /** A profile wants a channel to a device whose link is secure enough. Answer in the end. */
    void connect(ChannelRequest request);
  }

  /** The profiles that listen by the protocol. Use it on the provider's thread. */
  @ProviderType
  interface Listeners {
    /**
     * A way to give a channel to the profile at a place. It need not be answered. Empty if nobody
     * listens there, the link's security is too low, or policy keeps the profile from the device.
     *
     * @param carrier the provider's own channel to the device
     */
    Optional<ChannelRequest> at(int place, Channel carrier);
  }

  /** As {@link bt.api.profile.Profile#start}. */
  Running start(ProfileContext context, Listeners listeners);
}
