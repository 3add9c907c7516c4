package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.work.Fields;
import bt.profile.gatt.work.Steps;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The client's side of one bearer. It sends nothing until it is given work. */
final class Connection implements AttBearer.Side {
  /** How often work is begun while the database changes under it. */
  private static final int TRIES = 4;

  /** What is done with the bearer to itself, once it is prepared. */
  interface Work<T> {
    CompletableFuture<T> on(Connection connection);
  }

  final Requester link;
  final RemoteDatabase database;
  final Values values;
  final Subscriptions subscriptions;

  private final ProfileContext context;
  private final Client client;

  /** Its callers each wait for one piece of work at a time, which bounds it. */
  private final Deque<Supplier<CompletableFuture<?>>> turns = new ArrayDeque<>();

  private boolean working;
  private boolean askedForMtu;

  Connection(ProfileContext context, Client client, AttBearer bearer) {
    this.context = context;
    this.client = client;
    link = new Requester(context, bearer);
    database = new RemoteDatabase(context, link);
    values = new Values(link);
    subscriptions = new Subscriptions(context, this);
  }

  Address peer() {
    return link.bearer.peer();
  }

  <T> CompletableFuture<T> run(Work<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    enqueue(
        () ->
            attempt(work, TRIES)
                .exceptionallyCompose(failure -> failedFuture(inWords(failure)))
                .whenComplete((value, failure) -> Steps.settle(result, value, failure)));
    return result;
  }

  @Override
  public void begin() {
    client.connectionsChanged();
    subscriptions.retry();
  }

  @Override
  public boolean isIdle() {
    return !working;
  }

  @Override
  public void handOver(ByteWriter out) {
    Fields.writeFlag(out, askedForMtu);
    Fields.writeFlag(out, working);
    link.handOver(out);
    database.handOver(out);
    subscriptions.handOver(out);
  }

  @Override
  public void takeOver(ByteReader in) {
    askedForMtu = Fields.readFlag(in);
    boolean cutShort = Fields.readFlag(in);
    CompletableFuture<Void> answered = link.takeOver(in).exceptionally(failure -> null);
    database.takeOver(in);
    subscriptions.takeOver(in, client::standing);
    if (cutShort) {
      // Half a long write may be left with the peer, and must not join the next.
      enqueue(() -> answered.thenCompose(unused -> values.cancelPrepared()));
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
        link.bearer.send(Opcode.pdu(Opcode.CONFIRMATION));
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
    client.connectionsChanged();
    subscriptions.retry();
  }

  @Override
  public void closed(String reason) {
    BluetoothException cause = link.close(reason);
    client.ended(this);
    subscriptions.closed(cause);
    link.failWaiting(cause);
  }

  Map<String, Object> dump() {
    return Map.of("address", peer().toString(), "mtu", link.bearer.mtu(), "busy", working);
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
      Steps.repeat(this::takeTurn);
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
        .thenCompose(unused -> work.on(this))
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
    if (askedForMtu || link.bearer.isMtuSettled()) {
      return completedFuture(null);
    }
    askedForMtu = true;
    return link.exchangeMtu()
        .exceptionallyCompose(
            failure -> link.isClosed() ? failedFuture(failure) : completedFuture(null));
  }

  /** Only the key shows that it is the bonded device, and only then does it tell of changes. */
  private CompletableFuture<Void> encryptIfBonded() {
    return link.secure(link.bearer.hasBond() ? SecurityLevel.ENCRYPTED : SecurityLevel.OPEN);
  }

  private BluetoothException inWords(Throwable failure) {
    if (Steps.cause(failure) instanceof MalformedPacketException malformed) {
      context.count("malformed");
      return new BluetoothException(
          Reason.FAILED, "the device's answer is malformed: " + malformed.getMessage());
    }
    return BluetoothException.from(failure);
  }
}
