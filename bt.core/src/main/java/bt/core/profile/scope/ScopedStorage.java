package bt.core.profile.scope;

import bt.api.BluetoothException;
import bt.api.profile.Storage;
import bt.core.runtime.Futures;
import bt.core.store.Document;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** One profile's corner of a stored document. */
public final class ScopedStorage implements Storage {
  /** Room in a file for all profiles' values, in hex: a fuller one could take no new bond. */
  private static final int MOST_CHARACTERS = 2 << 20;

  /** What a character of a key may take in the file. */
  private static final int LONGEST_ESCAPE = 6;

  private final Scope scope;
  private final Supplier<Document> document;

  public ScopedStorage(Scope scope, Supplier<Document> document) {
    this.scope = scope;
    this.document = document;
  }

  @Override
  public Optional<byte[]> get(String key) {
    try {
      return document.get().getBytes(qualified(key));
    } catch (IllegalArgumentException damaged) {
      return Optional.empty();
    }
  }

  @Override
  public CompletableFuture<Void> put(String key, byte[] value) {
    if (value.length > VALUE_LIMIT) {
      return Futures.failed(
          BluetoothException.Reason.INVALID,
          "a stored value takes at most " + VALUE_LIMIT + " bytes");
    }
    if (!fits(qualified(key), value)) {
      return Futures.failed(
          BluetoothException.Reason.INVALID,
          "the stored values of a device, or of the adapter, take at most 1 MiB together");
    }
    return change(() -> document.get().putBytes(qualified(key), value));
  }

  private boolean fits(String key, byte[] value) {
    long others =
        document.get().values().entrySet().stream()
            .filter(entry -> !entry.getKey().equals(key))
            .mapToLong(entry -> sizeOf(entry.getKey(), entry.getValue().length()))
            .sum();
    return others + sizeOf(key, 2 * value.length) <= MOST_CHARACTERS;
  }

  private static long sizeOf(String key, int digits) {
    return (long) LONGEST_ESCAPE * key.length() + digits;
  }

  @Override
  public CompletableFuture<Void> remove(String key) {
    return change(() -> document.get().remove(qualified(key)));
  }

  private CompletableFuture<Void> change(Supplier<CompletableFuture<Void>> write) {
    return scope.isClosed() ? new CompletableFuture<>() : scope.awaiting(write.get().copy());
  }

  private String qualified(String key) {
    return "profile/" + scope.name + "/" + key;
  }
}
