package bt.profile.gatt.server;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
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
  private long changes;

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
    flush();
  }

  /** Fails the subscriber's oldest values, up to this many. */
  void discard(Subscriber subscriber, int most, BluetoothException cause) {
    List<Value> lost =
        queue.stream().filter(value -> value.subscriber().equals(subscriber)).limit(most).toList();
    lost.forEach(queue::remove);
    lost.forEach(value -> value.done().completeExceptionally(cause));
  }

  void databaseChanged() {
    changes++;
    flush();
  }

  void confirmed() {
    CompletableFuture<Void> indication = unconfirmed;
    if (indication == null) {
      throw new MalformedPacketException("a confirmation without an indication");
    }
    unconfirmed = null;
    indication.complete(null);
    flush();
  }

  void flush() {
    Range unseen = state.unseen;
    if (unseen != null
        && unconfirmed == null
        && state.configuration(BuiltInServices.CHANGES) != 0) {
      announce(unseen);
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

  void close(String reason) {
    BluetoothException cause = new BluetoothException(Reason.DISCONNECTED, reason);
    List<Value> lost = List.copyOf(queue);
    queue.clear();
    lost.forEach(value -> value.done().completeExceptionally(cause));
    if (unconfirmed != null) {
      unconfirmed.completeExceptionally(cause);
    }
  }

  private void announce(Range unseen) {
    long announced = changes;
    CompletableFuture<Void> done = new CompletableFuture<>();
    done.thenRun(
        () -> {
          if (changes == announced) {
            state.unseen = null;
            state.warned = false;
            save.run();
          }
        });
    indicate(BuiltInServices.SERVICE_CHANGED, unseen.toBytes(), done);
  }

  private void indicate(int handle, byte[] value, CompletableFuture<Void> done) {
    unconfirmed = done;
    Registration timer =
        context
            .scheduler()
            .schedule(
                AttBearer.TRANSACTION_LIMIT,
                () -> {
                  String reason = "an indication was not confirmed within 30 s";
                  context.count("timeouts");
                  done.completeExceptionally(new BluetoothException(Reason.TIMEOUT, reason));
                  bearer.drop(reason);
                });
    done.whenComplete((unused, failure) -> timer.close());
    send(Opcode.INDICATION, handle, value);
  }

  private void send(int opcode, int handle, byte[] value) {
    int count = Math.min(value.length, bearer.mtu() - 3);
    bearer.send(Opcode.pdu(opcode).u16(handle).bytes(value, 0, count));
  }
}
