package bt.api.gatt;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Watchable;
import bt.api.Watchers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A characteristic of a {@link GattService}, and the way to send its value to subscribers. Safe on
 * any thread. The stack adds the client configuration descriptor.
 */
public final class Characteristic implements Watchable {
  /** Hears who has subscribed. It must not block. */
  @ConsumerType
  @FunctionalInterface
  public interface SubscriptionListener {
    /** A connected device has begun, or ceased, to get what is sent. */
    void changed(Address device, boolean subscribed);
  }

  /** Describes a characteristic. See {@link Attribute} for the handlers. */
  public static final class Builder {
    private final Set<Property> properties = EnumSet.noneOf(Property.class);
    private final List<Attribute> descriptors = new ArrayList<>();
    private Attribute value;
    private Access subscribeAccess = Access.OPEN;
    private SubscriptionListener subscriptions = (device, subscribed) -> {};

    private Builder(UUID uuid) {
      value = Attribute.of(uuid);
    }

    /** For a value that depends on who asks, or takes time to get. */
    public Builder readable(Access access, Attribute.Reader reader) {
      value = value.readable(access, reader);
      properties.add(Property.READ);
      return this;
    }

    /** For a value that is at hand. */
    public Builder readable(Access access, Supplier<byte[]> current) {
      return readable(access, device -> completedFuture(current.get()));
    }

    /**
     * For a value whose writer matters, or that takes time to accept. The peer's answer waits for
     * the future.
     */
    public Builder writable(Access access, Attribute.Writer writer) {
      value = value.writable(access, writer);
      properties.add(Property.WRITE);
      return this;
    }

    /** For a value that is taken at once, or refused by throwing. */
    public Builder writable(Access access, Consumer<byte[]> taker) {
      return writable(
          access,
          (device, written) -> {
            taker.accept(written);
            return completedFuture(null);
          });
    }

    /** Lets the writer take writes without response too. */
    public Builder withoutResponse() {
      properties.add(Property.WRITE_WITHOUT_RESPONSE);
      return this;
    }

    /** The access applies to subscribing, and to the link on which each value is sent. */
    public Builder notifying(Access access) {
      return subscribable(Property.NOTIFY, access);
    }

    /** Like {@link #notifying}, with values that the peer confirms. The two share one access. */
    public Builder indicating(Access access) {
      return subscribable(Property.INDICATE, access);
    }

    /** Sets the one listener, in place of any earlier one. */
    public Builder onSubscription(SubscriptionListener listener) {
      subscriptions = listener;
      return this;
    }

    /** Adds a descriptor, such as a user description (0x2901). */
    public Builder descriptor(Attribute descriptor) {
      descriptors.add(descriptor);
      return this;
    }

    /**
     * Throws {@link IllegalStateException} if {@link #withoutResponse} was called without a writer.
     */
    public Characteristic build() {
      if (properties.contains(Property.WRITE_WITHOUT_RESPONSE) && value.writer().isEmpty()) {
        throw new IllegalStateException("withoutResponse needs writable");
      }
      return new Characteristic(this);
    }

    private Builder subscribable(Property how, Access access) {
      properties.add(how);
      subscribeAccess = access;
      return this;
    }
  }

  private final Attribute value;
  private final Set<Property> properties;
  private final List<Attribute> descriptors;
  private final Access subscribeAccess;
  private final SubscriptionListener subscriptions;
  private final Map<String, Outbox> outboxes = new ConcurrentHashMap<>();
  private final Watchers watchers = new Watchers();
  private final Set<Registration> watches = ConcurrentHashMap.newKeySet();

  private Characteristic(Builder builder) {
    value = builder.value;
    properties = Collections.unmodifiableSet(EnumSet.copyOf(builder.properties));
    descriptors = List.copyOf(builder.descriptors);
    subscribeAccess = builder.subscribeAccess;
    subscriptions = builder.subscriptions;
  }

  /** Begins one that can be neither read, written nor subscribed to. */
  public static Builder builder(UUID uuid) {
    return new Builder(uuid);
  }

  /**
   * Notifies or indicates a value to every subscriber, in order, cut to what each one's MTU holds.
   * The future completes when the stack has room for it towards each, or at once if there is none:
   * wait for it to go at the links' pace. With {@value Outbox#LIMIT} values waiting it fails as
   * BUSY. A subscriber that keeps another waiting for a second is no longer waited for, and loses
   * its oldest values until it has caught up.
   */
  public CompletableFuture<Void> send(byte[] newValue) {
    return post(Optional.empty(), newValue);
  }

  /**
   * Like {@link #send(byte[])}, to one subscriber. An indication completes when it is confirmed.
   */
  public CompletableFuture<Void> send(Address device, byte[] newValue) {
    return post(Optional.of(device), newValue);
  }

  /** The attribute that holds its value, with its UUID and its handlers. */
  public Attribute value() {
    return value;
  }

  public Set<Property> properties() {
    return properties;
  }

  /** Those given to the builder, so without the client configuration descriptor. */
  public List<Attribute> descriptors() {
    return descriptors;
  }

  /** What a link must have to subscribe, and to be sent values. */
  public Access subscribeAccess() {
    return subscribeAccess;
  }

  public SubscriptionListener subscriptionListener() {
    return subscriptions;
  }

  /** For the GATT profile: what waits to be sent on an adapter, from now until it is closed. */
  public Outbox outbox(String adapterId) {
    return outboxes.computeIfAbsent(adapterId, id -> new Outbox(() -> outboxes.remove(id)));
  }

  /**
   * The watchers hear when an outbox that was empty has a value. Outboxes close with the last
   * watch, so that nothing waits for a profile that was taken away in the middle of an update.
   */
  @Override
  public Registration watch(Runnable watcher) {
    Registration watch = watchers.watch(watcher);
    watches.add(watch);
    return () -> {
      watch.close();
      if (watches.remove(watch) && watches.isEmpty()) {
        outboxes.values().forEach(Outbox::abandon);
      }
    };
  }

  private CompletableFuture<Void> post(Optional<Address> device, byte[] newValue) {
    if (!properties.contains(Property.NOTIFY) && !properties.contains(Property.INDICATE)) {
      throw new IllegalStateException(value.uuid() + " is neither notifying nor indicating");
    }
    if (newValue.length > Attribute.VALUE_LIMIT) {
      throw new IllegalArgumentException("a value holds at most 512 bytes, not " + newValue.length);
    }
    byte[] copy = newValue.clone();
    CompletableFuture<Void> all = null;
    for (Outbox outbox : outboxes.values()) {
      CompletableFuture<Void> sent = outbox.add(device, copy, watchers::changed);
      all = all == null ? sent : CompletableFuture.allOf(all, sent);
    }
    return all == null ? completedFuture(null) : all;
  }
}
