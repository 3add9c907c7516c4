package bt.api.audio;

import bt.api.Address;
import bt.api.Watchable;
import java.time.Duration;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** Where {@link AudioSource}s are heard. The A2DP source profile publishes it while it runs. */
@ProviderType
public interface AudioOutput extends Watchable {
  /** A stream to one device, at one moment. */
  @ProviderType
  interface Route {
    Address device();

    /** The codec's {@link AudioCodec#name name}. */
    String codec();

    /** The format that was agreed with the device. */
    PcmFormat format();

    /** Whether the stream is started, rather than only set up or suspended. */
    boolean isStreaming();

    /**
     * The time from reading a frame to hearing it, by the device's delay report if it gives one.
     */
    Duration delay();
  }

  /** The stream to the device that gets the audio, if a device is connected. */
  Optional<Route> active();
}
