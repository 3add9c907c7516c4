package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.client.Procedures.Work;
import bt.profile.gatt.common.Futures;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The client's side of one bearer. It sends nothing until it is given work. */
final class Connection implements AttBearer.Side, Restorable {
  /** How often work is begun while the database changes under it. */
  private static final int TRIES = 4;

  private final ProfileContext context;
  private final AttBearer bearer;
  private final Runnable linkChanged;
  private final Procedures procedures;
  private final @Kept Requester link;
  private final @Kept RemoteDatabase database;
  private final @Kept Subscriptions subscriptions;

  /** Its callers each wait for one piece of work at a time, which bounds it. */
  private final Deque<Supplier<CompletableFuture<?>>> turns = new ArrayDeque<>();

  private @Kept boolean working;
  private @Kept boolean askedForMtu;

  /** Runs {@code linkChanged} when the link has closed, or its security has changed. */
  Connection(ProfileContext context, AttBearer bearer, Runnable linkChanged) {
    this.context = context;
    this.bearer = bearer;
    this.linkChanged = linkChanged;
    link = new Requester(context, bearer);
    database = new RemoteDatabase(context, bearer, link);
    procedures = new Procedures(link, database);
    subscriptions = new Subscriptions(context, link, database, this::run);
  }

  Address peer() {
    return bearer.peer();
  }

  /** A new call may ask to pair again. */
  void forgetRefusal() {
    link.forgetRefusal();
  }

  Subscriptions subscriptions() {
    return subscriptions;
  }

  boolean isIdle() {
    return !working;
  }

  boolean isClosed() {
    return !bearer.isOpen();
  }

  <T> CompletableFuture<T> run(Work<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    enqueue(
        () ->
            attempt(work, TRIES)
                .exceptionallyCompose(failure -> failedFuture(inWords(failure)))
                .whenComplete((value, failure) -> Futures.settle(result, value, failure)));
    return result;
  }

  @Override
  public void restored() {
    if (working) {
      working = false;
      // Half a long write may be left with the peer, and must not join the next.
      enqueue(() -> link.resume().thenCompose(unused -> procedures.cancelPrepared()));
      subscriptions.resume();
    }
  }

  @Override
  public void received(byte[] pdu) {
    ByteReader in = ByteReader.littleEndian(pdu);
    int opcode = in.u8();
    switch (opcode) {
      case Opcode.NOTIFICATION -> subscriptions.received(in.u16(), in.rest());
      case Opcode.MULTIPLE_NOTIFICATION -> {
        while (in.hasRemaining()) {
          subscriptions.received(in.u16(), in.bytes(in.u16()));
        }
      }
      case Opcode.INDICATION -> {
        bearer.send(Opcode.pdu(Opcode.CONFIRMATION));
        indicated(in.u16(), in);
      }
      default -> link.answered(opcode, in);
    }
  }

  @Override
  public void writable() {
    link.writable();
  }

  @Override
  public void securityChanged() {
    link.forgetRefusal();
    database.securityChanged();
    subscriptions.retry();
    linkChanged.run();
  }

  @Override
  public void closed(String reason) {
    BluetoothException cause = link.close(reason);
    linkChanged.run();
    subscriptions.closed(cause, bearer.hasBond());
    link.failWaiting(cause);
  }

  Map<String, Object> dump() {
    return Map.of("address", peer().toString(), "mtu", bearer.mtu(), "busy", working);
  }

  private void indicated(int handle, ByteReader in) {
    if (database.isServiceChanged(handle)) {
      Range told = in.remaining() == 4 ? Range.read(in) : Range.ALL;
      changed(told.isValid() ? told : Range.ALL);
    } else {
      subscriptions.received(handle, in.rest());
    }
  }

  private void changed(Range range) {
    database.doubt();
    subscriptions.databaseChanged(range);
  }

  private void enqueue(Supplier<CompletableFuture<?>> turn) {
    turns.add(turn);
    if (!working) {
      working = true;
      Futures.repeat(this::takeTurn);
    }
  }

  private CompletableFuture<Boolean> takeTurn() {
    working = !turns.isEmpty();
    return working ? turns.remove().get().handle((value, failure) -> true) : completedFuture(false);
  }

  /** A request that was out of sync has not been carried out, so it is safe to begin again. */
  private <T> CompletableFuture<T> attempt(Work<T> work, int tries) {
    return exchangeMtu()
        .thenCompose(unused -> encryptIfBonded())
        .thenCompose(unused -> database.check())
        .thenCompose(unused -> work.on(procedures))
        .exceptionallyCompose(
            failure -> {
              if (AttError.INVALID_HANDLE.caused(failure)) {
                database.doubt();
              } else if (AttError.DATABASE_OUT_OF_SYNC.caused(failure)) {
                if (database.isChecked()) {
                  changed(Range.ALL);
                }
                if (tries > 1) {
                  return attempt(work, tries - 1);
                }
              }
              return failedFuture(failure);
            });
  }

  private CompletableFuture<Void> exchangeMtu() {
    if (askedForMtu || bearer.isMtuSettled()) {
      return completedFuture(null);
    }
    askedForMtu = true;
    return link.exchangeMtu()
        .exceptionallyCompose(Futures.recover(failure -> bearer.isOpen(), null));
  }

  /** Only the key shows that it is the bonded device, and only then does it tell of changes. */
  private CompletableFuture<Void> encryptIfBonded() {
    return link.secure(bearer.hasBond() ? SecurityLevel.ENCRYPTED : SecurityLevel.OPEN);
  }

  private BluetoothException inWords(Throwable failure) {
    if (Futures.cause(failure) instanceof MalformedPacketException malformed) {
      context.count("malformed");
      return new BluetoothException(
          Reason.FAILED, "the device's answer is malformed: " + malformed.getMessage());
    }
    return BluetoothException.from(failure);
  }
}
