package bt.testkit;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.profile.Storage;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Stored values that stay in memory. */
final class FakeStorage implements Storage {
  private final Map<String, byte[]> values = new HashMap<>();

  @Override
  public Optional<byte[]> get(String key) {
    return Optional.ofNullable(values.get(key)).map(byte[]::clone);
  }

  @Override
  public CompletableFuture<Void> put(String key, byte[] value) {
    if (value.length > VALUE_LIMIT) {
      throw new IllegalArgumentException(value.length + " bytes are too many for one value");
    }
    values.put(key, value.clone());
    return completedFuture(null);
  }

  @Override
  public CompletableFuture<Void> remove(String key) {
    values.remove(key);
    return completedFuture(null);
  }
}
