package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.gatt.Access;
import bt.api.gatt.Attribute;
import bt.api.gatt.Attribute.Guarded;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.work.Steps;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One attribute in the database. Its value is reached only through the checks here.
 *
 * @param groupEnd the last handle of the service or characteristic that it declares, or its own
 * @param declared its value if it is a declaration, otherwise empty
 * @param commands takes Write Commands, if they are allowed
 */
record Entry(
    int handle,
    UUID type,
    int groupEnd,
    byte[] declared,
    @Nullable Guarded<Reader> reader,
    @Nullable Guarded<Writer> writer,
    @Nullable BiConsumer<Session, byte[]> commands) {

  /** Its future completes on the profile's thread. */
  interface Reader {
    CompletableFuture<byte[]> read(Session session);
  }

  /** Its future completes on the profile's thread. */
  interface Writer {
    CompletableFuture<Void> write(Session session, byte[] value);
  }

  static Entry declaration(int handle, UUID type, int groupEnd, byte[] value) {
    Guarded<Reader> reader = new Guarded<>(Access.OPEN, session -> completedFuture(value));
    return new Entry(handle, type, groupEnd, value, reader, null, null);
  }

  static Entry value(
      int handle, UUID type, @Nullable Guarded<Reader> reader, @Nullable Guarded<Writer> writer) {
    return new Entry(handle, type, handle, new byte[0], reader, writer, null);
  }

  Entry withCommands(BiConsumer<Session, byte[]> taker) {
    return new Entry(handle, type, groupEnd, declared, reader, writer, taker);
  }

  /** Throws a {@link Refusal} unless the client may read it. */
  Reader readerFor(Session session) {
    return admit(session, reader, AttError.READ_NOT_PERMITTED);
  }

  /** Throws a {@link Refusal} unless the client may write it. */
  Writer writerFor(Session session) {
    return admit(session, writer, AttError.WRITE_NOT_PERMITTED);
  }

  CompletableFuture<byte[]> read(Session session) {
    return refusing(() -> readerFor(session).read(session));
  }

  CompletableFuture<Void> write(Session session, byte[] value) {
    return refusing(
        () -> {
          Writer admitted = writerFor(session);
          if (value.length > Attribute.VALUE_LIMIT) {
            throw new Refusal(AttError.INVALID_ATTRIBUTE_VALUE_LENGTH, handle);
          }
          return admitted.write(session, value);
        });
  }

  /** Returns whether the command was allowed. */
  boolean command(Session session, byte[] value) {
    if (commands == null
        || writer == null
        || session.lack(writer.access()).isPresent()
        || value.length > Attribute.VALUE_LIMIT) {
      return false;
    }
    commands.accept(session, value);
    return true;
  }

  private <H> H admit(Session session, @Nullable Guarded<H> guarded, AttError forbidden) {
    if (guarded == null) {
      throw new Refusal(forbidden, handle);
    }
    Optional<AttError> lack = session.lack(guarded.access());
    if (lack.isPresent()) {
      throw new Refusal(lack.get(), handle);
    }
    return guarded.handler();
  }

  private <T> CompletableFuture<T> refusing(Supplier<CompletableFuture<T>> access) {
    return Steps.attempt(access)
        .exceptionallyCompose(failure -> failedFuture(Refusal.of(failure, handle)));
  }
}
