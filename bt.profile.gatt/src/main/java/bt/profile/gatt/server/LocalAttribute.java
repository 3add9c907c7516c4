package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.gatt.Access;
import bt.api.gatt.Attribute.Guarded;
import bt.api.io.ByteWriter;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Types;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One attribute in the database. Its value is reached only through the checks here.
 *
 * @param groupEnd the last handle of the service or characteristic that it declares, or its own
 * @param declared its value if it is a declaration, otherwise empty
 * @param commands takes Write Commands, if they are allowed
 */
record LocalAttribute(
    int handle,
    UUID type,
    int groupEnd,
    byte[] declared,
    @Nullable Guarded<Reader> reader,
    @Nullable Guarded<Writer> writer,
    @Nullable Guarded<Writer> commands) {

  /** Its future completes on the profile's thread. */
  interface Reader {
    CompletableFuture<byte[]> read(ClientState client);
  }

  /** Its future completes on the profile's thread. */
  interface Writer {
    CompletableFuture<Void> write(ClientState client, byte[] value);
  }

  static LocalAttribute declaration(int handle, UUID type, int groupEnd, byte[] value) {
    return new LocalAttribute(handle, type, groupEnd, value, open(client -> value), null, null);
  }

  /** The declaration of a characteristic that takes this many handles. */
  static LocalAttribute characteristic(int handle, int size, int properties, UUID uuid) {
    byte[] value = ByteWriter.littleEndian().u8(properties).u16(handle + 1).uuid(uuid).toArray();
    return declaration(handle, Types.CHARACTERISTIC, handle + size - 1, value);
  }

  static LocalAttribute value(
      int handle, UUID type, @Nullable Guarded<Reader> reader, @Nullable Guarded<Writer> writer) {
    return new LocalAttribute(handle, type, handle, new byte[0], reader, writer, null);
  }

  /** Anyone may read a client configuration (Core 5.4, Vol 3, Part G, 3.3.3.3). */
  static LocalAttribute configuration(
      int handle, CharacteristicKey key, Access access, BiConsumer<ClientState, byte[]> configure) {
    Guarded<Reader> reader = open(client -> Types.configuration(client.configuration(key)));
    return value(handle, Types.CLIENT_CONFIGURATION, reader, atOnce(access, configure));
  }

  /** A reader of the stack's own, which any client may use. */
  static Guarded<Reader> open(Function<ClientState, byte[]> value) {
    return new Guarded<>(Access.OPEN, client -> completedFuture(value.apply(client)));
  }

  /** A writer of the stack's own, which refuses by throwing. */
  static Guarded<Writer> atOnce(Access access, BiConsumer<ClientState, byte[]> taker) {
    return new Guarded<>(
        access,
        (client, value) -> {
          taker.accept(client, value);
          return completedFuture(null);
        });
  }

  /** Throws a {@link Refusal} unless the client may read it. */
  Reader readerFor(ClientState client) {
    return admit(client, reader, AttError.READ_NOT_PERMITTED);
  }

  /** Throws a {@link Refusal} unless the client may write it. */
  Writer writerFor(ClientState client) {
    return admit(client, writer, AttError.WRITE_NOT_PERMITTED);
  }

  /** Empty unless the client may send it commands. */
  Optional<Writer> commandsFor(ClientState client) {
    return Optional.ofNullable(commands)
        .filter(guarded -> client.lack(guarded.access()).isEmpty())
        .map(Guarded::handler);
  }

  private <H> H admit(ClientState client, @Nullable Guarded<H> guarded, AttError forbidden) {
    if (guarded == null) {
      throw new Refusal(forbidden, handle);
    }
    Optional<AttError> lack = client.lack(guarded.access());
    if (lack.isPresent()) {
      throw new Refusal(lack.get(), handle);
    }
    return guarded.handler();
  }
}
