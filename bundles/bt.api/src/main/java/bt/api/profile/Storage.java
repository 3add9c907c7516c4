package bt.api.profile;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Small values that outlive the profile and restarts. Give their format a version. */
@ProviderType
public interface Storage {
  /** The most bytes in one value. */
  int VALUE_LIMIT = 65_536;

  /**
   * The value, unless there is none or it is damaged. Keys are the profile's own: no other profile
   * sees them.
   */
  Optional<byte[]> get(String key);

  /**
   * Readable at once; the future completes when it is on disk, and fails for a value past {@link
   * #VALUE_LIMIT}.
   */
  CompletableFuture<Void> put(String key, byte[] value);

  /** Gone at once; the future completes when it is gone from the disk. */
  CompletableFuture<Void> remove(String key);
}
