package bt.profile.gatt.server;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Access;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Futures;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sends one client its notifications and indications, in order. */
final class Sender {
  /** The most values that wait for a subscriber. Once reached, it is full until half have gone. */
  private static final int LIMIT = 64;

  /** A class of our own, so that it can be kept: a successor gets a new one that nobody awaits. */
  static final class Confirmation extends CompletableFuture<Void> {}

  private record Value(int handle, byte[] bytes, @Nullable Confirmation confirmation) {
    void end(@Nullable BluetoothException failure) {
      if (confirmation != null) {
        Futures.settle(confirmation, null, failure);
      }
    }
  }

  /** The client's subscription to one characteristic, and how far behind it is. */
  final class Subscriber {
    private final CharacteristicKey key;
    private final int handle;
    private final Runnable hasRoomAgain;
    private int waiting;
    private boolean full;
    private boolean lagging;

    private Subscriber(CharacteristicKey key, int handle, Runnable hasRoomAgain) {
      this.key = key;
      this.handle = handle;
      this.hasRoomAgain = hasRoomAgain;
      // A predecessor may have queued some.
      waiting = (int) queue.stream().filter(value -> value.handle() == handle).count();
      full = waiting >= LIMIT;
    }

    Address address() {
      return client.address();
    }

    /** A client that asks for both gets indications. */
    boolean indicates() {
      return (client.configuration(key) & Types.INDICATE) != 0;
    }

    boolean isFull() {
      return full;
    }

    /** Whether it has been left behind, and has not caught up. */
    boolean isLagging() {
      return lagging;
    }

    void leaveBehind() {
      lagging = true;
    }

    /** Queues a value, in place of the oldest if need be. */
    void send(byte[] value, @Nullable Confirmation confirmation) {
      if (waiting >= LIMIT) {
        context.count("values-dropped");
        discard(1, new BluetoothException(Reason.BUSY, "it is too far behind"));
      }
      full |= ++waiting == LIMIT;
      queue.add(new Value(handle, value, confirmation));
      flush();
    }

    void end() {
      subscribers.remove(handle);
      discard(waiting, new BluetoothException(Reason.NOT_READY, "its subscription has ended"));
    }

    private void discard(int most, BluetoothException cause) {
      List<Value> lost =
          queue.stream().filter(each -> each.handle() == handle).limit(most).toList();
      waiting -= lost.size();
      lost.forEach(queue::remove);
      lost.forEach(value -> value.end(cause));
    }

    private void sent() {
      waiting--;
      lagging &= waiting > 0;
      if (full && waiting <= LIMIT / 2) {
        full = false;
        hasRoomAgain.run();
      }
    }
  }

  private final ProfileContext context;
  private final AttBearer bearer;
  private final ClientState client;
  private final Map<Integer, Subscriber> subscribers = new HashMap<>();
  private final @Kept Deque<Value> queue = new ArrayDeque<>();
  private final @Kept Alarm timeout;
  private @Kept @Nullable Value unconfirmed;

  Sender(ProfileContext context, AttBearer bearer, ClientState client) {
    this.context = context;
    this.bearer = bearer;
    this.client = client;
    timeout = new Alarm(context.scheduler(), this::timedOut);
  }

  /** Whether the client has asked for a characteristic's values, and may have them. */
  boolean wants(CharacteristicKey key, Access access) {
    return client.configuration(key) != 0 && client.lack(access).isEmpty();
  }

  Subscriber subscribe(CharacteristicKey key, int handle, Runnable hasRoomAgain) {
    return subscribers.computeIfAbsent(handle, unused -> new Subscriber(key, handle, hasRoomAgain));
  }

  int waiting() {
    return queue.size();
  }

  void confirmed() {
    Value indication = unconfirmed;
    if (indication == null) {
      throw new MalformedPacketException("a confirmation without an indication");
    }
    unconfirmed = null;
    timeout.cancel();
    client.confirmed();
    indication.end(null);
    flush();
  }

  void flush() {
    if (bearer.isExchangingMtu()) {
      return;
    }
    if (unconfirmed == null && !client.isChangeAware()) {
      client
          .changeToIndicate()
          .ifPresent(
              range -> indicate(new Value(BuiltInServices.SERVICE_CHANGED, range.toBytes(), null)));
    }
    while (!queue.isEmpty() && !client.isOutOfSync()) {
      Subscriber subscriber = subscribers.get(queue.element().handle());
      if (subscriber == null) {
        // The version before an update served it, and this one does not.
        queue.remove();
        continue;
      }
      boolean indicates = subscriber.indicates();
      if ((indicates && unconfirmed != null) || !bearer.hasRoom()) {
        return;
      }
      Value next = queue.remove();
      if (indicates) {
        indicate(next);
      } else {
        send(Opcode.NOTIFICATION, next);
        next.end(null);
      }
      subscriber.sent();
    }
  }

  void close(BluetoothException cause) {
    timeout.cancel();
    queue.forEach(value -> value.end(cause));
    queue.clear();
    if (unconfirmed != null) {
      unconfirmed.end(cause);
    }
  }

  private void indicate(Value value) {
    unconfirmed = value;
    timeout.set(AttBearer.TRANSACTION_LIMIT);
    send(Opcode.INDICATION, value);
  }

  private void timedOut() {
    String reason = "an indication was not confirmed within 30 s";
    context.count("timeouts");
    if (unconfirmed != null) {
      unconfirmed.end(new BluetoothException(Reason.TIMEOUT, reason));
    }
    bearer.drop(reason);
  }

  private void send(int opcode, Value value) {
    int count = Math.min(value.bytes().length, bearer.mtu() - 3);
    ByteBuffer pdu = ByteBuffer.allocate(3 + count).order(ByteOrder.LITTLE_ENDIAN);
    pdu.put((byte) opcode).putShort((short) value.handle()).put(value.bytes(), 0, count);
    bearer.send(pdu.array());
  }
}
