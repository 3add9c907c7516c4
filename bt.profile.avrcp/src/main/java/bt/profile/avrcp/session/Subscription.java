package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.EventId;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Follows one of the peer's events by registering again after each notification. The listener hears
 * the first value, every notification, and a value that differs when a registration is renewed.
 */
public final class Subscription<T> {
  private final ProfileContext context;
  private final Requester requester;
  private final Address device;
  private final EventId event;
  private final Function<ByteReader, T> reader;
  private final Consumer<T> listener;
  private final Retry retry;
  private @Nullable CompletableFuture<Void> registration;
  private @Nullable T justNotified;
  private boolean closed;

  Subscription(
      ProfileContext context,
      Requester requester,
      Address device,
      EventId event,
      Function<ByteReader, T> reader,
      Consumer<T> listener) {
    this.context = context;
    this.requester = requester;
    this.device = device;
    this.event = event;
    this.reader = reader;
    this.listener = listener;
    this.retry = new Retry(context.scheduler(), this::renew);
  }

  /** Registers unless that is done or under way. Completes when the listener is up to date. */
  public CompletableFuture<Void> renew() {
    if (registration != null) {
      return registration;
    }
    CompletableFuture<Void> done = new CompletableFuture<>();
    registration = done;
    requester
        .register(event, reader, this::ended)
        .whenComplete(
            (first, failure) -> {
              if (failure == null) {
                registered(first);
                done.complete(null);
              } else {
                failed(failure);
                done.completeExceptionally(failure);
              }
            });
    return done;
  }

  /** Registers if the device offers the event. */
  public void renewIf(Set<EventId> offered) {
    if (offered.contains(event)) {
      renew();
    }
  }

  public void close() {
    closed = true;
    retry.cancel();
  }

  public void save(ByteWriter out) {
    retry.save(out);
    Saved.flag(out, registration != null && registration.isDone());
    Saved.flag(out, registration != null && !registration.isDone());
  }

  /** After the requester. */
  public void restore(ByteReader in) {
    retry.restore(in);
    boolean stands = Saved.flag(in);
    boolean asked = Saved.flag(in);
    if (stands) {
      registration = CompletableFuture.completedFuture(null);
      requester.resume(event, this::ended);
    } else if (asked) {
      renew();
    }
  }

  private void registered(Exchange.Notified<T> first) {
    if (closed) {
      return;
    }
    if (first.standing()) {
      retry.succeeded();
    } else {
      // A device that never says INTERIM would otherwise be asked without pause.
      registration = null;
      retry.succeeded();
      retry.later();
    }
    boolean known = first.value().equals(justNotified);
    justNotified = null;
    if (!known) {
      listener.accept(first.value());
    }
  }

  private void failed(Throwable failure) {
    registration = null;
    justNotified = null;
    if (!closed) {
      Log.debug("follow the " + event + " event of " + device, failure);
      retry.after(failure);
    }
  }

  /** A rejection ends a registration too: that is how a phone says that its player has changed. */
  private void ended(AvcFrame response) {
    registration = null;
    if (closed) {
      return;
    }
    T value = response.code() == AvcCode.CHANGED ? read(response) : null;
    justNotified = value;
    // Register before the listener asks for details, so that no change falls in between.
    renew();
    if (value != null) {
      listener.accept(value);
    }
  }

  private @Nullable T read(AvcFrame notification) {
    try {
      return reader.apply(Exchange.valueOf(event, notification));
    } catch (MalformedPacketException e) {
      context.count("malformed");
      return null;
    }
  }
}
