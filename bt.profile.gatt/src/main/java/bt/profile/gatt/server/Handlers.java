package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Attribute;
import bt.api.gatt.GattException;
import bt.api.io.Text;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Futures;
import bt.profile.gatt.server.LocalAttribute.Reader;
import bt.profile.gatt.server.LocalAttribute.Writer;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls one service's handlers under its guard, and brings their answers back. */
final class Handlers {
  private static final Logger LOG = System.getLogger(Handlers.class.getName());

  private final ProfileContext context;
  private final Guarded<?> service;
  private final AtomicBoolean warned = new AtomicBoolean();

  Handlers(ProfileContext context, Guarded<?> service) {
    this.context = context;
    this.service = service;
  }

  /** The database's form of an application's attribute. */
  LocalAttribute serve(int handle, Attribute attribute, boolean takesCommands) {
    UUID uuid = attribute.uuid();
    Function<Attribute.Reader, Reader> reader =
        own -> client -> call(uuid, client, peer -> own.read(peer).thenApply(Handlers::copy));
    Function<Attribute.Writer, Writer> writer =
        own -> (client, value) -> call(uuid, client, peer -> own.write(peer, value));
    Function<Attribute.Writer, Writer> commands =
        own -> (client, value) -> command(uuid, client.address(), peer -> own.write(peer, value));
    return new LocalAttribute(
        handle,
        uuid,
        handle,
        new byte[0],
        wrap(attribute.reader(), reader),
        wrap(attribute.writer(), writer),
        takesCommands ? wrap(attribute.writer(), commands) : null);
  }

  private CompletableFuture<Void> command(
      UUID uuid, Address peer, Function<Address, CompletableFuture<Void>> handler) {
    if (!service.tell(unused -> attempt(uuid, peer, handler))) {
      context.count("commands-dropped");
    }
    return completedFuture(null);
  }

  /** Not by {@link Guarded#ask}, since a handler that blocks has the request's whole time. */
  private <T> CompletableFuture<T> call(
      UUID uuid, ClientState client, Function<Address, CompletableFuture<T>> handler) {
    Address peer = client.address();
    CompletableFuture<T> answer = new CompletableFuture<>();
    answer.whenComplete(
        (value, failure) -> {
          if (failure instanceof BluetoothException e && e.reason() == Reason.TIMEOUT) {
            report(uuid, "it did not answer in time");
          }
        });
    boolean queued =
        service.tell(
            unused -> {
              // A write that the peer was told has failed must not be made later.
              if (!answer.isDone()) {
                attempt(uuid, peer, handler).whenComplete((value, e) -> post(answer, value, e));
              }
            });
    return queued ? answer : failedFuture(AttError.INSUFFICIENT_RESOURCES.exception());
  }

  private <T> void post(CompletableFuture<T> answer, T value, @Nullable Throwable failure) {
    if (!answer.isDone()) {
      context.execute(() -> Futures.settle(answer, value, failure));
    }
  }

  /** Under the guard. Fails only with a {@link GattException}. */
  private <T> CompletableFuture<T> attempt(
      UUID uuid, Address peer, Function<Address, CompletableFuture<T>> handler) {
    return completedFuture(peer)
        .thenCompose(handler)
        .exceptionally(
            failure -> {
              if (Futures.cause(failure) instanceof GattException chosen) {
                throw chosen;
              }
              report(uuid, Futures.cause(failure).toString());
              throw AttError.UNLIKELY_ERROR.exception();
            });
  }

  /** Warns once, since a peer could otherwise fill the log. */
  private void report(UUID uuid, String fault) {
    context.count("handler-failed");
    LOG.log(
        warned.getAndSet(true) ? Level.DEBUG : Level.WARNING,
        "the GATT handler of " + Types.show(uuid) + " failed: " + Text.printable(fault));
  }

  private static <A, B> Attribute.@Nullable Guarded<B> wrap(
      Optional<Attribute.Guarded<A>> own, Function<A, B> wrapper) {
    return own.map(it -> new Attribute.Guarded<>(it.access(), wrapper.apply(it.handler())))
        .orElse(null);
  }

  private static byte[] copy(byte[] value) {
    if (value.length > Attribute.VALUE_LIMIT) {
      throw new IllegalArgumentException("a value holds at most 512 bytes, not " + value.length);
    }
    return value.clone();
  }
}
