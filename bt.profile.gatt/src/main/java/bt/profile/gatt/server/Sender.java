package bt.profile.gatt.server;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.work.Fields;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends one client its notifications and indications, in order. The feeds bound its queue. */
final class Sender {
  /**
   * A value on its way.
   *
   * @param done completes when a notification is sent or an indication confirmed
   */
  record Value(Subscriber subscriber, byte[] bytes, CompletableFuture<Void> done) {}

  private final ProfileContext context;
  private final AttBearer bearer;
  private final ClientState state;
  private final Runnable save;
  private final Deque<Value> queue = new ArrayDeque<>();
  private @Nullable CompletableFuture<Void> unconfirmed;
  private long indicatedAt;

  Sender(ProfileContext context, AttBearer bearer, ClientState state, Runnable save) {
    this.context = context;
    this.bearer = bearer;
    this.state = state;
    this.save = save;
  }

  int waiting() {
    return queue.size();
  }

  void add(Value value) {
    queue.add(value);
  }

  /** Fails the subscriber's oldest values, up to this many. */
  void discard(Subscriber subscriber, int most, BluetoothException cause) {
    List<Value> lost =
        queue.stream().filter(value -> value.subscriber().equals(subscriber)).limit(most).toList();
    lost.forEach(queue::remove);
    lost.forEach(value -> value.done().completeExceptionally(cause));
  }

  void confirmed() {
    CompletableFuture<Void> indication = unconfirmed;
    if (indication == null) {
      throw new MalformedPacketException("a confirmation without an indication");
    }
    unconfirmed = null;
    if (state.indicated) {
      state.caughtUp();
      save.run();
    }
    indication.complete(null);
    flush();
  }

  void flush() {
    if (bearer.isExchangingMtu()) {
      return;
    }
    Range unseen = state.unseen;
    if (unseen != null
        && unconfirmed == null
        && state.configuration(BuiltInServices.CHANGES) != 0) {
      state.indicated = true;
      indicate(BuiltInServices.SERVICE_CHANGED, unseen.toBytes(), new CompletableFuture<>());
    }
    while (!queue.isEmpty() && !state.isOutOfSync()) {
      boolean indicates = queue.element().subscriber().indicates();
      if ((indicates && unconfirmed != null) || !bearer.hasRoom()) {
        return;
      }
      Value next = queue.remove();
      int handle = next.subscriber().handle();
      if (indicates) {
        indicate(handle, next.bytes(), next.done());
      } else {
        send(Opcode.NOTIFICATION, handle, next.bytes());
        next.done().complete(null);
      }
      next.subscriber().left();
    }
  }

  void handOver(ByteWriter out) {
    Fields.writeFlag(out, unconfirmed != null);
    out.u64(indicatedAt);
    Fields.writeList(
        out,
        queue,
        (same, value) -> Fields.writeBytes(value.subscriber().topic().write(same), value.bytes()));
  }

  /** Sends nothing before the next {@link #flush}. */
  void takeOver(ByteReader in, Function<Topic, Optional<Subscriber>> subscribers) {
    boolean outstanding = Fields.readFlag(in);
    indicatedAt = in.u64();
    if (outstanding) {
      awaitConfirmation(new CompletableFuture<>());
    }
    Fields.readEach(
        in,
        () -> {
          Optional<Subscriber> subscriber = subscribers.apply(Topic.read(in));
          byte[] value = Fields.readBytes(in);
          subscriber.ifPresent(each -> each.add(value, () -> {}));
        });
  }

  void close(BluetoothException cause) {
    List<Value> lost = List.copyOf(queue);
    queue.clear();
    lost.forEach(value -> value.done().completeExceptionally(cause));
    if (unconfirmed != null) {
      unconfirmed.completeExceptionally(cause);
    }
  }

  private void indicate(int handle, byte[] value, CompletableFuture<Void> done) {
    indicatedAt = context.scheduler().nanos();
    awaitConfirmation(done);
    send(Opcode.INDICATION, handle, value);
  }

  private void awaitConfirmation(CompletableFuture<Void> done) {
    unconfirmed = done;
    Registration timer =
        context
            .scheduler()
            .schedule(
                bearer.timeLeft(indicatedAt, AttBearer.TRANSACTION_LIMIT),
                () -> {
                  String reason = "an indication was not confirmed within 30 s";
                  context.count("timeouts");
                  done.completeExceptionally(new BluetoothException(Reason.TIMEOUT, reason));
                  bearer.drop(reason);
                });
    done.whenComplete((unused, failure) -> timer.close());
  }

  private void send(int opcode, int handle, byte[] value) {
    int count = Math.min(value.length, bearer.mtu() - 3);
    ByteBuffer pdu = ByteBuffer.allocate(3 + count).order(ByteOrder.LITTLE_ENDIAN);
    bearer.send(pdu.put((byte) opcode).putShort((short) handle).put(value, 0, count).array());
  }
}
