package bt.profile.avrcp.transaction;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.support.Log;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.EventId;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The peer's events that one role follows, by registering again after each notification. */
public final class Subscriptions {
  private final ProfileContext context;
  private final Address device;
  private final Requester requester;
  private final @Kept Map<EventId, Subscription<?>> byEvent = new EnumMap<>(EventId.class);
  private boolean closed;

  public Subscriptions(ProfileContext context, Address device, Requester requester) {
    this.context = context;
    this.device = device;
    this.requester = requester;
  }

  /**
   * Names an event to follow. The listener hears the first value, every notification, and a value
   * that differs when a registration is renewed.
   */
  public <T> void add(EventId event, Function<ByteReader, T> reader, Consumer<T> listener) {
    Subscription<T> subscription = new Subscription<>(event, reader, listener);
    byEvent.put(event, subscription);
    requester.onEnding(event, subscription::ended);
  }

  /** Registers unless that is done or under way. Completes when the listener is up to date. */
  public CompletableFuture<Void> renew(EventId event) {
    return Objects.requireNonNull(byEvent.get(event)).renew();
  }

  /** Registers for those that the device offers. */
  public void follow(Set<EventId> offered) {
    byEvent.keySet().stream().filter(offered::contains).forEach(this::renew);
  }

  public void close() {
    closed = true;
    byEvent.values().forEach(subscription -> subscription.retry.cancel());
  }

  private final class Subscription<T> implements Restorable {
    private final EventId event;
    private final Function<ByteReader, T> reader;
    private final Consumer<T> listener;
    private final @Kept Retry retry = new Retry(context.scheduler(), this::renew);

    /** Whether a registration stands or is asked for. */
    private @Kept boolean active;

    private CompletableFuture<Void> upToDate = completedFuture(null);
    private @Nullable T justNotified;

    Subscription(EventId event, Function<ByteReader, T> reader, Consumer<T> listener) {
      this.event = event;
      this.reader = reader;
      this.listener = listener;
    }

    CompletableFuture<Void> renew() {
      if (!active) {
        active = true;
        upToDate = requester.register(event, reader).thenAccept(this::registered);
        upToDate.exceptionally(this::failed);
      }
      return upToDate;
    }

    @Override
    public void restored() {
      if (active && !requester.isRegistered(event)) {
        active = false;
        renew();
      }
    }

    private void registered(T value) {
      if (closed) {
        return;
      }
      retry.succeeded();
      if (!requester.isRegistered(event)) {
        // A device that never says INTERIM would otherwise be asked without pause.
        active = false;
        retry.later();
      }
      boolean known = value.equals(justNotified);
      justNotified = null;
      if (!known) {
        listener.accept(value);
      }
    }

    private @Nullable Void failed(Throwable failure) {
      active = false;
      justNotified = null;
      if (!closed) {
        Log.debug("follow the " + event + " event of " + device, failure);
        retry.after(failure);
      }
      return null;
    }

    /** A rejection ends a registration too: that is how a phone says that its player changed. */
    private void ended(AvcFrame response) {
      active = false;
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
        return reader.apply(Requester.valueOf(event, notification));
      } catch (MalformedPacketException e) {
        context.count("malformed");
        return null;
      }
    }
  }
}
