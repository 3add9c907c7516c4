package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Registration;
import bt.api.gatt.Attribute;
import bt.api.gatt.Attribute.Guarded;
import bt.api.gatt.GattException;
import bt.api.io.Text;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Lane;
import bt.profile.gatt.work.Steps;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Calls one service's handlers on its lane, and brings their answers back in time. */
final class Handlers {
  private static final Logger LOG = System.getLogger(Handlers.class.getName());

  private final ProfileContext context;
  private final Lane lane;
  private final AtomicBoolean warned = new AtomicBoolean();

  Handlers(ProfileContext context, Lane lane) {
    this.context = context;
    this.lane = lane;
  }

  Entry entry(int handle, Attribute attribute, boolean takesCommands) {
    UUID uuid = attribute.uuid();
    Entry entry =
        Entry.value(
            handle,
            uuid,
            attribute.reader().map(guarded -> reader(uuid, guarded)).orElse(null),
            attribute.writer().map(guarded -> writer(uuid, guarded)).orElse(null));
    return attribute
        .writer()
        .filter(guarded -> takesCommands)
        .map(
            guarded ->
                entry.withCommands(
                    (session, value) -> command(uuid, guarded.handler(), session.peer(), value)))
        .orElse(entry);
  }

  private Guarded<Entry.Reader> reader(UUID uuid, Guarded<Attribute.Reader> guarded) {
    return new Guarded<>(
        guarded.access(),
        session -> {
          Address peer = session.peer();
          return call(uuid, session, () -> guarded.handler().read(peer).thenApply(Handlers::copy));
        });
  }

  private Guarded<Entry.Writer> writer(UUID uuid, Guarded<Attribute.Writer> guarded) {
    return new Guarded<>(
        guarded.access(),
        (session, value) -> {
          Address peer = session.peer();
          return call(uuid, session, () -> guarded.handler().write(peer, value));
        });
  }

  private void command(UUID uuid, Attribute.Writer writer, Address peer, byte[] value) {
    if (!lane.offer(() -> ask(uuid, () -> writer.write(peer, value)))) {
      context.count("commands-dropped");
    }
  }

  private <T> CompletableFuture<T> call(
      UUID uuid, Session session, Supplier<CompletableFuture<T>> handler) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    Runnable call =
        () -> {
          // A write that the peer was told has failed must not be made later.
          if (!answer.isDone()) {
            ask(uuid, handler)
                .whenComplete(
                    (value, failure) -> {
                      if (!answer.isDone()) {
                        context.execute(() -> Steps.settle(answer, value, failure));
                      }
                    });
          }
        };
    if (!lane.offer(call)) {
      return failedFuture(new GattException(AttError.INSUFFICIENT_RESOURCES.code(), "busy"));
    }
    Registration timer =
        context
            .scheduler()
            .schedule(
                session.timeLeft(),
                () -> {
                  report(uuid, "it did not answer in time");
                  answer.completeExceptionally(new TimeoutException());
                });
    // A client that has gone leaves no timer behind.
    session.awaits(answer);
    return answer.whenComplete((value, failure) -> timer.close());
  }

  private <T> CompletableFuture<T> ask(UUID uuid, Supplier<CompletableFuture<T>> handler) {
    CompletableFuture<T> outcome = new CompletableFuture<>();
    try {
      handler.get().whenComplete((value, failure) -> Steps.settle(outcome, value, failure));
    } catch (RuntimeException | Error e) {
      outcome.completeExceptionally(e);
    }
    return outcome.whenComplete(
        (value, failure) -> {
          if (failure != null && !(failure instanceof GattException)) {
            report(uuid, failure.toString());
          }
        });
  }

  /** Warns once, since a peer could otherwise fill the log. */
  private void report(UUID uuid, String fault) {
    context.count("handler-failed");
    LOG.log(
        warned.getAndSet(true) ? Level.DEBUG : Level.WARNING,
        "the GATT handler of " + Types.show(uuid) + " failed: " + Text.printable(fault));
  }

  private static byte[] copy(byte[] value) {
    if (value.length > Attribute.VALUE_LIMIT) {
      throw new IllegalArgumentException("a value holds at most 512 bytes, not " + value.length);
    }
    return value.clone();
  }
}
