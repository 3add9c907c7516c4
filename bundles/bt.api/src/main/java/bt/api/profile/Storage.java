package bt.api.profile;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Small values that outlive the profile and restarts. Give their format a version. */
@ProviderType
public interface Storage {
  /** The most bytes in one value. */
  int VALUE_LIMIT = 65_536;

  Optional<byte[]> get(String key);

  /** Readable at once; the future completes when it is on disk. */
  CompletableFuture<Void> put(String key, byte[] value);

  CompletableFuture<Void> remove(String key);
}
