package bt.api.media;

import bt.api.Address;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * How much later each device's display gets lyric lines, on top of the setting {@code
 * lyrics.offset}. The lyrics bundle publishes it. An offset is stored, and holds on every adapter
 * until the device is unpaired from one.
 */
@ProviderType
public interface LyricOffsets {
  /** The greatest offset, in either direction. */
  Duration LIMIT = Duration.ofMinutes(1);

  /** Zero unless one was set. A negative one shows lines sooner. */
  Duration offset(Address device);

  /**
   * Stores an offset, to the millisecond; zero removes it. When the future completes, it is on disk
   * and in force. Fails as {@code INVALID} beyond {@link #LIMIT}.
   */
  CompletableFuture<Void> setOffset(Address device, Duration offset);
}
