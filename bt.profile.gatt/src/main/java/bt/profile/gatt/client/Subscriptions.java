package bt.profile.gatt.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Fields;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;

/** Puts the standing subscriptions of one link's device into force, and gives them their values. */
final class Subscriptions {
  /** For the values that come before a subscription knows its handle. */
  static final int EARLY_BYTES = 128 << 10;

  private static final int BYTES_PER_VALUE = 48;

  private record Value(int handle, byte[] bytes, SecurityLevel level) {
    static Value read(ByteReader in) {
      return new Value(
          in.u16(),
          Fields.readBytes(in),
          SecurityLevel.valueOf(new String(Fields.readBytes(in), UTF_8)));
    }

    void write(ByteWriter out) {
      Fields.writeBytes(out.u16(handle), bytes);
      Fields.writeBytes(out, level.name().getBytes(UTF_8));
    }
  }

  /** One standing subscription on this link. */
  private static final class Follower {
    final Standing standing;
    final List<Value> early = new ArrayList<>();
    int earlyBytes;
    boolean starting;

    /** The handle of its values, while it is in force. */
    OptionalInt handle = OptionalInt.empty();

    Registration retry = () -> {};

    Follower(Standing standing) {
      this.standing = standing;
    }
  }

  private final ProfileContext context;
  private final Connection connection;
  private final Map<Standing, Follower> followers = new LinkedHashMap<>();

  /** The followers that are in force, by the handle of their values. */
  private final Map<Integer, List<Follower>> inForce = new HashMap<>();

  private int starting;

  Subscriptions(ProfileContext context, Connection connection) {
    this.context = context;
    this.connection = connection;
  }

  void add(Standing standing) {
    if (!followers.containsKey(standing)) {
      start(enrol(standing));
    }
  }

  void remove(Standing standing) {
    Follower follower = followers.remove(standing);
    if (follower != null) {
      follower.retry.close();
      OptionalInt handle = follower.handle;
      detach(follower);
      handle.ifPresent(former -> unsubscribe(standing, former));
    }
  }

  void received(int handle, byte[] bytes) {
    // Some devices fill the MTU, and so go two bytes past the 512 that a value may have.
    if (bytes.length > AttBearer.LE_MTU - 3) {
      throw new MalformedPacketException("a value beyond the MTU");
    }
    Value value = new Value(handle, bytes, connection.link.level());
    inForce.getOrDefault(handle, List.of()).forEach(follower -> give(follower, value));
    if (starting > 0) {
      keepForThoseStarting(value);
    }
  }

  private void keepForThoseStarting(Value value) {
    for (Follower follower : followers.values()) {
      if (follower.starting && !isAnothers(value.handle(), follower)) {
        follower.earlyBytes += value.bytes().length + BYTES_PER_VALUE;
        if (follower.earlyBytes <= EARLY_BYTES) {
          follower.early.add(value);
        } else {
          follower.earlyBytes = EARLY_BYTES + 1;
        }
      }
    }
  }

  void handOver(ByteWriter out) {
    Fields.writeList(
        out,
        followers.values(),
        (same, follower) -> {
          same.u32(follower.standing.identity())
              .u16(follower.handle.orElse(0))
              .u24(follower.earlyBytes);
          Fields.writeList(same, follower.early, (again, value) -> value.write(again));
        });
  }

  /** Those that were not in force wait for {@link #retry}. */
  void takeOver(ByteReader in, LongFunction<Optional<Standing>> published) {
    Fields.readEach(
        in,
        () -> {
          Optional<Standing> standing = published.apply(in.u32());
          int handle = in.u16();
          int earlyBytes = in.u24();
          List<Value> early = Fields.readList(in, () -> Value.read(in));
          standing
              .filter(each -> !followers.containsKey(each))
              .map(this::enrol)
              .ifPresent(
                  follower -> {
                    follower.earlyBytes = earlyBytes;
                    follower.early.addAll(early);
                    if (handle != 0) {
                      attach(follower, handle);
                      follower.standing.resume();
                    }
                  });
        });
  }

  void databaseChanged(Range range) {
    for (Follower follower : followers.values()) {
      if (follower.handle.stream().anyMatch(range::contains)) {
        detach(follower);
        follower.standing.interrupted(
            new BluetoothException(Reason.NOT_READY, "its database has changed"));
      }
    }
    retry();
  }

  /** Starts all that are not in force. */
  void retry() {
    List.copyOf(followers.values()).forEach(this::start);
  }

  void closed(BluetoothException cause) {
    for (Follower follower : followers.values()) {
      follower.retry.close();
      if (follower.starting) {
        salvage(follower);
        follower.standing.failed(cause);
      }
      follower.standing.unlinked(cause, connection.link.bearer.hasBond());
    }
    followers.clear();
    inForce.clear();
  }

  private void attach(Follower follower, int handle) {
    follower.handle = OptionalInt.of(handle);
    inForce.computeIfAbsent(handle, unused -> new ArrayList<>()).add(follower);
  }

  private void detach(Follower follower) {
    follower.handle.ifPresent(
        handle ->
            inForce.computeIfPresent(
                handle, (unused, all) -> all.remove(follower) && all.isEmpty() ? null : all));
    follower.handle = OptionalInt.empty();
  }

  private Follower enrol(Standing standing) {
    Follower follower = new Follower(standing);
    followers.put(standing, follower);
    standing.linked();
    return follower;
  }

  private void start(Follower follower) {
    if (follower.starting || follower.handle.isPresent()) {
      return;
    }
    follower.starting = true;
    starting++;
    follower.retry.close();
    connection
        .run(prepared -> subscribe(follower.standing))
        .whenComplete(
            (handle, failure) -> {
              follower.starting = false;
              starting--;
              if (!follower.equals(followers.get(follower.standing))) {
                if (failure == null) {
                  unsubscribe(follower.standing, handle);
                }
              } else if (failure == null) {
                begin(follower, handle);
              } else {
                fail(follower, BluetoothException.from(failure));
              }
              follower.early.clear();
              follower.earlyBytes = 0;
            });
  }

  private CompletableFuture<Integer> subscribe(Standing standing) {
    RemoteDatabase database = connection.database;
    return database.undisturbed(
        () ->
            connection
                .link
                .secure(standing.security)
                .thenCompose(unused -> database.find(standing.service, standing.characteristic))
                .thenCompose(this::switchOn));
  }

  /** Gives the value's handle. */
  private CompletableFuture<Integer> switchOn(RemoteCharacteristic characteristic) {
    boolean notifies = characteristic.properties().contains(Property.NOTIFY);
    if (!notifies && !characteristic.properties().contains(Property.INDICATE)) {
      throw new BluetoothException(Reason.UNSUPPORTED, "it neither notifies nor indicates");
    }
    return configure(characteristic, notifies ? Types.NOTIFY : Types.INDICATE)
        .thenApply(unused -> characteristic.value().handle());
  }

  /** Some cheap devices have no such descriptor, and notify unasked. */
  private CompletableFuture<Void> configure(RemoteCharacteristic characteristic, int bits) {
    return Cache.configurationOf(characteristic)
        .map(descriptor -> connection.values.write(descriptor, Values.configuration(bits)))
        .orElseGet(() -> completedFuture(null));
  }

  private void begin(Follower follower, int handle) {
    attach(follower, handle);
    follower.standing.subscribed();
    giveEarly(follower, handle);
    if (follower.earlyBytes > EARLY_BYTES) {
      follower.standing.interrupted(
          new BluetoothException(Reason.BUSY, "values were lost while it was being set up"));
      follower.standing.subscribed();
    }
  }

  /** What is missing or forbidden waits for a change of the database or the link's security. */
  private void fail(Follower follower, BluetoothException cause) {
    salvage(follower);
    follower.standing.failed(cause);
    if (cause.reason() != Reason.UNSUPPORTED
        && !Requester.asksForSecurity(cause)
        && !connection.link.wasRefused()) {
      follower.retry =
          context.scheduler().schedule(follower.standing.pause(), () -> start(follower));
    }
  }

  /** A bonded button may wake, send its value and hang up before we have asked it anything. */
  private void salvage(Follower follower) {
    connection
        .database
        .recall(follower.standing.service, follower.standing.characteristic)
        .ifPresent(known -> giveEarly(follower, known.value().handle()));
  }

  private void giveEarly(Follower follower, int handle) {
    follower.early.stream()
        .filter(value -> value.handle() == handle)
        .forEach(value -> give(follower, value));
  }

  private void give(Follower follower, Value value) {
    if (value.level().meets(follower.standing.security)) {
      follower.standing.received(value.bytes());
    } else {
      context.count("values-unprotected");
    }
  }

  private boolean isAnothers(int handle, Follower follower) {
    UUID wanted = follower.standing.characteristic;
    return inForce.getOrDefault(handle, List.of()).stream()
        .anyMatch(other -> !other.standing.characteristic.equals(wanted));
  }

  /** By its turn, another may want the values, or the handle may mean something else. */
  private void unsubscribe(Standing standing, int handle) {
    connection.run(
        prepared ->
            connection
                .database
                .find(standing.service, standing.characteristic)
                .thenCompose(
                    found ->
                        found.value().handle() != handle || inForce.containsKey(handle)
                            ? completedFuture(null)
                            : configure(found, 0)));
  }
}
