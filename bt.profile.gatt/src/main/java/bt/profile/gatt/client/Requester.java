package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.gatt.GattException;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.common.Futures;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes requests on one bearer, one at a time, and raises its security when the peer asks. */
final class Requester {
  /** Pairing has limits of its own. This one only makes sure that the queue moves on. */
  private static final Duration SECURING_LIMIT = Duration.ofMinutes(2);

  private static final int NOTHING = 0;

  private final ProfileContext context;
  private final AttBearer bearer;
  private final @Kept Alarm timeout;

  /** The opcode of the request that awaits its response. */
  private @Kept int asked = NOTHING;

  private CompletableFuture<ByteReader> response = new CompletableFuture<>();
  private CompletableFuture<Void> room = completedFuture(null);
  private CompletableFuture<Void> securing = completedFuture(null);
  private @Nullable BluetoothException refusal;
  private @Nullable BluetoothException closed;

  Requester(ProfileContext context, AttBearer bearer) {
    this.context = context;
    this.bearer = bearer;
    timeout = new Alarm(context.scheduler(), this::timedOut);
  }

  static boolean asksForSecurity(Throwable failure) {
    return AttError.INSUFFICIENT_AUTHENTICATION.caused(failure)
        || AttError.INSUFFICIENT_ENCRYPTION.caused(failure);
  }

  /** Gives the response's parameters. If the peer wants more security, each level is tried once. */
  CompletableFuture<ByteReader> ask(ByteWriter request) {
    SecurityLevel before = level();
    return askOnce(request)
        .exceptionallyCompose(
            failure -> {
              Optional<SecurityLevel> wanted = levelWanted(before, failure);
              return wanted.isEmpty()
                  ? failedFuture(failure)
                  : secure(wanted.get())
                      .exceptionallyCompose(cause -> failedFuture(unmet(failure, cause)))
                      .thenCompose(unused -> ask(request));
            });
  }

  /** Like {@link #ask}, for what is not worth a pairing. */
  CompletableFuture<ByteReader> askOnce(ByteWriter request) {
    if (closed != null) {
      return failedFuture(closed);
    }
    byte[] pdu = request.toArray();
    bearer.send(pdu);
    asked = pdu[0];
    timeout.set(AttBearer.TRANSACTION_LIMIT);
    response = new CompletableFuture<>();
    return response;
  }

  CompletableFuture<Void> exchangeMtu() {
    return settleMtu(askOnce(Opcode.pdu(Opcode.EXCHANGE_MTU).u16(AttBearer.LE_MTU)));
  }

  /** Completes when the predecessor's last request, if any, has had its response. */
  CompletableFuture<?> resume() {
    if (asked == NOTHING) {
      return completedFuture(null);
    }
    return (asked == Opcode.EXCHANGE_MTU ? settleMtu(response) : response).exceptionally(e -> null);
  }

  /** Completes when the command is with the link. */
  CompletableFuture<Void> command(ByteWriter command) {
    if (closed != null) {
      return failedFuture(closed);
    }
    if (bearer.hasRoom()) {
      bearer.send(command);
      return completedFuture(null);
    }
    room = new CompletableFuture<>();
    timeout.set(AttBearer.TRANSACTION_LIMIT);
    return room.thenRun(() -> bearer.send(command));
  }

  /**
   * After a failure it does not try again until {@link #forgetRefusal}: users hate to be nagged.
   */
  CompletableFuture<Void> secure(SecurityLevel level) {
    if (level().meets(level)) {
      return completedFuture(null);
    }
    BluetoothException known = closed != null ? closed : refusal;
    if (known != null) {
      return failedFuture(known);
    }
    CompletableFuture<Void> raised = new CompletableFuture<>();
    securing = context.scheduler().deadline(raised, SECURING_LIMIT, "the link to be secured");
    bearer
        .channel()
        .secure(level)
        .thenRun(
            () -> {
              if (!level().meets(level)) {
                throw new BluetoothException(Reason.REFUSED, "pairing gave too weak a key");
              }
            })
        .whenComplete((unused, failure) -> Futures.settle(raised, null, failure));
    return raised.exceptionallyCompose(
        failure -> {
          refusal = BluetoothException.from(failure);
          return failedFuture(refusal);
        });
  }

  boolean wasRefused() {
    return refusal != null;
  }

  void forgetRefusal() {
    refusal = null;
  }

  int mtu() {
    return bearer.mtu();
  }

  SecurityLevel level() {
    return bearer.channel().security().level();
  }

  void answered(int opcode, ByteReader in) {
    int request = opcode == Opcode.ERROR ? in.u8() : opcode - 1;
    if (asked == NOTHING || asked != request) {
      throw new MalformedPacketException("a response to nothing that was asked");
    }
    RuntimeException failure = null;
    if (opcode == Opcode.ERROR) {
      in.skip(2);
      failure = error(in.u8());
    } else if (in.remaining() >= AttBearer.LE_MTU) {
      failure = new MalformedPacketException("a response beyond the MTU");
    }
    asked = NOTHING;
    timeout.cancel();
    Futures.settle(response, in, failure);
  }

  void writable() {
    if (!room.isDone() && bearer.hasRoom()) {
      timeout.cancel();
      room.complete(null);
    }
  }

  /** Nothing more is sent. What waits is left to {@link #failWaiting}. */
  BluetoothException close(String reason) {
    if (closed == null) {
      closed = new BluetoothException(Reason.DISCONNECTED, reason);
    }
    return closed;
  }

  void failWaiting(BluetoothException cause) {
    timeout.cancel();
    response.completeExceptionally(cause);
    room.completeExceptionally(cause);
    securing.completeExceptionally(cause);
  }

  private CompletableFuture<Void> settleMtu(CompletableFuture<ByteReader> answer) {
    return bearer.duringMtuExchange(answer.thenAccept(in -> bearer.settleMtu(in.u16())));
  }

  /** The bearer may not be used again (Core 5.4, Vol 3, Part F, 3.3.3). */
  private void timedOut() {
    String complaint =
        asked == NOTHING
            ? "the link took no data for 30 s"
            : "the device did not answer within 30 s";
    context.count("timeouts");
    closed = new BluetoothException(Reason.TIMEOUT, complaint + ", so the link was dropped");
    bearer.drop(complaint);
  }

  private static Optional<SecurityLevel> levelWanted(SecurityLevel had, Throwable failure) {
    if (had == SecurityLevel.OPEN && asksForSecurity(failure)) {
      return Optional.of(SecurityLevel.ENCRYPTED);
    }
    return had == SecurityLevel.ENCRYPTED && AttError.INSUFFICIENT_AUTHENTICATION.caused(failure)
        ? Optional.of(SecurityLevel.AUTHENTICATED)
        : Optional.empty();
  }

  private static GattException unmet(Throwable demand, Throwable cause) {
    GattException error = (GattException) Futures.cause(demand);
    return new GattException(
        error.code(), error.getMessage() + "; " + BluetoothException.from(cause).getMessage());
  }

  private static RuntimeException error(int code) {
    return code == 0
        ? new MalformedPacketException("an error without a code")
        : new GattException(code, "the device answered " + AttError.describe(code));
  }
}
