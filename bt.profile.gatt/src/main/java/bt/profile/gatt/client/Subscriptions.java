package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.client.Procedures.Work;
import bt.profile.gatt.client.Subscription.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Puts the subscriptions of one link's device into force, and gives them their values. */
final class Subscriptions {
  /** For the values that come before a subscription knows its handle. */
  private static final int EARLY_BYTES = 128 << 10;

  private static final int BYTES_PER_VALUE = 48;
  private static final int NO_HANDLE = 0;

  /** Gives work its turn on the bearer. */
  interface Turns {
    CompletableFuture<Integer> run(Work<Integer> work);
  }

  private record Value(int handle, byte[] bytes, SecurityLevel level) {}

  /** One subscription on this link. */
  private final class Follower {
    final Subscription subscription;
    final Target target;
    final @Kept Alarm retry = new Alarm(context.scheduler(), () -> start(this));
    final @Kept List<Value> early = new ArrayList<>();
    @Kept int earlyBytes;

    /** The handle of its values, while it is in force. */
    @Kept int handle = NO_HANDLE;

    Follower(Subscription subscription) {
      this.subscription = subscription;
      target = subscription.target();
    }
  }

  private final ProfileContext context;
  private final Requester link;
  private final RemoteDatabase database;
  private final Turns turns;
  private final @Kept KeptMap<Subscription, Follower> followers = new KeptMap<>(Follower::new);

  /** The followers that are in force, by the handle of their values. */
  private final @Kept Map<Integer, List<Follower>> inForce = new HashMap<>();

  private final @Kept Set<Follower> starting = new HashSet<>();

  Subscriptions(ProfileContext context, Requester link, RemoteDatabase database, Turns turns) {
    this.context = context;
    this.link = link;
    this.database = database;
    this.turns = turns;
  }

  void add(Subscription subscription) {
    if (!followers.containsKey(subscription)) {
      subscription.linked();
      start(followers.obtain(subscription));
    }
  }

  void remove(Subscription subscription) {
    Follower follower = followers.remove(subscription);
    if (follower != null) {
      follower.retry.cancel();
      starting.remove(follower);
      if (follower.handle != NO_HANDLE) {
        unsubscribe(follower.target, detach(follower));
      }
    }
  }

  /** Takes the array for its own. */
  void received(int handle, byte[] bytes) {
    // Some devices fill the MTU, and so go two bytes past the 512 that a value may have.
    if (bytes.length > AttBearer.LE_MTU - 3) {
      throw new MalformedPacketException("a value beyond the MTU");
    }
    SecurityLevel level = link.level();
    List<Follower> takers = inForce.getOrDefault(handle, List.of());
    boolean sole = takers.size() == 1 && starting.isEmpty();
    for (Follower taker : takers) {
      taker.subscription.received(sole ? bytes : bytes.clone(), level);
    }
    for (Follower follower : starting) {
      // A handle that is in force for another characteristic cannot be this one's.
      if (takers.stream().allMatch(taker -> isAlike(taker.target, follower.target))) {
        follower.earlyBytes =
            Math.min(follower.earlyBytes + bytes.length + BYTES_PER_VALUE, EARLY_BYTES + 1);
        if (follower.earlyBytes <= EARLY_BYTES) {
          follower.early.add(new Value(handle, bytes, level));
        }
      }
    }
  }

  void databaseChanged(Range range) {
    for (Follower follower : followers.values()) {
      if (range.contains(follower.handle)) {
        detach(follower);
        follower.subscription.interrupted(
            new BluetoothException(Reason.NOT_READY, "its database has changed"));
      }
    }
    retry();
  }

  /** Starts all that are not in force. */
  void retry() {
    List.copyOf(followers.values()).forEach(this::start);
  }

  /** Starts again those that an update has cut short. */
  void resume() {
    List<Follower> cutShort = followers.values().stream().filter(starting::remove).toList();
    cutShort.forEach(this::start);
  }

  void closed(BluetoothException cause, boolean bonded) {
    for (Follower follower : followers.values()) {
      follower.retry.cancel();
      if (starting.remove(follower)) {
        salvage(follower, cause);
      }
      follower.subscription.unlinked(cause, bonded);
    }
    followers.clear();
    inForce.clear();
  }

  /** Gives the handle that it had. */
  private int detach(Follower follower) {
    int handle = follower.handle;
    inForce.computeIfPresent(
        handle, (unused, all) -> all.remove(follower) && all.isEmpty() ? null : all);
    follower.handle = NO_HANDLE;
    return handle;
  }

  private void start(Follower follower) {
    if (follower.handle != NO_HANDLE || !starting.add(follower)) {
      return;
    }
    follower.retry.cancel();
    turns
        .run(procedures -> procedures.subscribe(follower.target))
        .whenComplete(
            (handle, failure) -> {
              boolean wanted = starting.remove(follower);
              if (wanted && failure == null) {
                begin(follower, handle);
              } else if (wanted) {
                fail(follower, BluetoothException.from(failure));
              } else if (failure == null) {
                unsubscribe(follower.target, handle);
              }
              follower.early.clear();
              follower.earlyBytes = 0;
            });
  }

  private void begin(Follower follower, int handle) {
    follower.handle = handle;
    inForce.computeIfAbsent(handle, unused -> new ArrayList<>()).add(follower);
    follower.subscription.subscribed();
    giveEarly(follower, handle);
    if (follower.earlyBytes > EARLY_BYTES) {
      follower.subscription.interrupted(
          new BluetoothException(Reason.BUSY, "values were lost while it was being set up"));
      follower.subscription.subscribed();
    }
  }

  /** What is missing or forbidden waits for a change of the database or the link's security. */
  private void fail(Follower follower, BluetoothException cause) {
    salvage(follower, cause);
    if (cause.reason() != Reason.UNSUPPORTED
        && !Requester.asksForSecurity(cause)
        && !link.wasRefused()) {
      follower.retry.set(follower.subscription.pause());
    }
  }

  /** A bonded button may wake, send its value and hang up before we have asked it anything. */
  private void salvage(Follower follower, BluetoothException cause) {
    database
        .recall(follower.target.service(), follower.target.characteristic())
        .ifPresent(known -> giveEarly(follower, known.value().handle()));
    follower.subscription.failed(cause);
  }

  private static void giveEarly(Follower follower, int handle) {
    follower.early.stream()
        .filter(value -> value.handle() == handle)
        .forEach(value -> follower.subscription.received(value.bytes().clone(), value.level()));
  }

  private static boolean isAlike(Target one, Target other) {
    return one.characteristic().equals(other.characteristic());
  }

  /** By its turn, another may want the values. */
  private void unsubscribe(Target target, int handle) {
    turns.run(
        procedures ->
            inForce.containsKey(handle)
                ? completedFuture(handle)
                : procedures.unsubscribe(target, handle));
  }
}
