package bt.api.audio;

import bt.api.Address;
import bt.api.Watchable;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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

    /** What is stored for the device by {@link AudioOutput#prefer}. */
    CodecPreference preference();
  }

  /** The stream to the device that gets the audio, if a device is connected. */
  Optional<Route> active();

  /**
   * Every connected sink: the active one first, then in the order in which they would take over.
   */
  List<Route> routes();

  /**
   * Makes a connected sink the active one. The audio carries on there from the next frame, and the
   * old stream is suspended. Fails as {@code NOT_READY} for any other device.
   */
  CompletableFuture<Void> activate(Address device);

  /**
   * Changes a connected sink's stream now, skipping no audio, and stores the preference for its
   * later connections. It replaces the earlier one, so {@link CodecPreference#NONE} clears that.
   *
   * <p>Fails as {@code UNSUPPORTED} if either end lacks what is asked for, as {@code REFUSED} if
   * the sink rejects it, and as {@code BUSY} during another change. Then nothing is stored, and the
   * stream stays as it was or is set up that way again.
   */
  CompletableFuture<Route> prefer(Address device, CodecPreference preference);
}
