package bt.api.gatt;

import bt.api.Address;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A value that we serve, with who may read and write it: a characteristic's, or a descriptor.
 * Immutable. Its handlers must not block. One that fails with a {@link GattException} gives the
 * peer that code; any other failure gives {@link GattException#UNLIKELY_ERROR}.
 */
public final class Attribute {
  /** The most bytes in a value. */
  public static final int VALUE_LIMIT = 512;

  /** Gives the whole value. The stack deals with offsets and the MTU. */
  @ConsumerType
  @FunctionalInterface
  public interface Reader {
    CompletableFuture<byte[]> read(Address device);
  }

  /** Takes the whole value, however many packets it came in. */
  @ConsumerType
  @FunctionalInterface
  public interface Writer {
    CompletableFuture<Void> write(Address device, byte[] value);
  }

  /** A handler, with what a link must have to reach it. */
  public record Guarded<H>(Access access, H handler) {}

  private final UUID uuid;
  private final @Nullable Guarded<Reader> reader;
  private final @Nullable Guarded<Writer> writer;

  private Attribute(UUID uuid, @Nullable Guarded<Reader> reader, @Nullable Guarded<Writer> writer) {
    this.uuid = uuid;
    this.reader = reader;
    this.writer = writer;
  }

  /** One that can be neither read nor written. */
  public static Attribute of(UUID uuid) {
    return new Attribute(uuid, null, null);
  }

  /** A copy that peers with this access can read. */
  public Attribute readable(Access access, Reader handler) {
    return new Attribute(uuid, new Guarded<>(access, handler), writer);
  }

  /** A copy that peers with this access can write. */
  public Attribute writable(Access access, Writer handler) {
    return new Attribute(uuid, reader, new Guarded<>(access, handler));
  }

  public UUID uuid() {
    return uuid;
  }

  /** Empty if it cannot be read. */
  public Optional<Guarded<Reader>> reader() {
    return Optional.ofNullable(reader);
  }

  /** Empty if it cannot be written. */
  public Optional<Guarded<Writer>> writer() {
    return Optional.ofNullable(writer);
  }
}
