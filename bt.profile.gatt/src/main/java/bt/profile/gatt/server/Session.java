package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.LinkSecurity;
import bt.api.SecurityLevel;
import bt.api.gatt.Access;
import bt.api.gatt.GattException;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.profile.Storage;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Fields;
import bt.profile.gatt.work.Stored;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The server's side of one bearer: one request at a time, and what its client has set. */
final class Session implements AttBearer.Side {
  /** For all the handlers that one request needs. The client gives up after 30 s. */
  static final Duration ANSWER_LIMIT = Duration.ofSeconds(10);

  private static final int DEFINED_FEATURES = 0x07;

  final AttBearer bearer;
  final ClientState state = new ClientState();
  final Sender sender;

  private final ProfileContext context;
  private final GattServer server;
  private final Reads reads = new Reads(this);
  private final Writes writes = new Writes(this);

  /** What the request under way has subscribed to, or ceased to. */
  private final Set<Topic> reconfigured = new HashSet<>();

  private CompletableFuture<?> awaited = completedFuture(null);
  private boolean restored;

  /** The opcode of the request that awaits its response. */
  private OptionalInt answering = OptionalInt.empty();

  private boolean configured;
  private boolean closed;
  private long askedAt;

  Session(ProfileContext context, GattServer server, AttBearer bearer) {
    this.context = context;
    this.server = server;
    this.bearer = bearer;
    this.sender = new Sender(context, bearer, state, this::save);
  }

  @Override
  public void received(byte[] pdu) {
    ByteReader in = ByteReader.littleEndian(pdu);
    int opcode = in.u8();
    if (opcode == Opcode.CONFIRMATION) {
      sender.confirmed();
    } else if (Opcode.isCommand(opcode)) {
      if (opcode != Opcode.WRITE_COMMAND || state.isOutOfSync() || !writes.command(in)) {
        context.count("commands-ignored");
      }
    } else if (answering.isPresent()) {
      throw new MalformedPacketException("a request before the last was answered");
    } else {
      answering = OptionalInt.of(opcode);
      askedAt = context.scheduler().nanos();
      answer(opcode, in, pdu)
          .exceptionally(failure -> error(opcode, Refusal.of(failure, 0)))
          .thenAccept(this::respond);
    }
  }

  @Override
  public void begin() {
    // The predecessor's handler has nobody to answer to.
    answering.ifPresent(opcode -> respond(error(opcode, new Refusal(AttError.UNLIKELY_ERROR, 0))));
    securityChanged();
  }

  @Override
  public boolean isIdle() {
    return answering.isEmpty() && !server.awaitsConfirmation();
  }

  @Override
  public void handOver(ByteWriter out) {
    Fields.writeFlag(out, restored);
    Fields.writeList(out, answering.stream().boxed().toList(), ByteWriter::u8);
    state.handOver(out);
    reads.handOver(out);
    writes.handOver(out);
    sender.handOver(out);
  }

  @Override
  public void takeOver(ByteReader in) {
    restored = Fields.readFlag(in);
    Fields.readEach(in, () -> answering = OptionalInt.of(in.u8()));
    state.takeOver(in);
    reads.takeOver(in);
    writes.takeOver(in);
    server.resume(this);
    sender.takeOver(in, topic -> server.subscriber(this, topic));
  }

  @Override
  public void writable() {
    sender.flush();
  }

  @Override
  public void securityChanged() {
    if (!restored && bearer.isTrusted()) {
      restored = true;
      storage().get(storageKey()).ifPresent(stored -> state.restore(stored, database().hash()));
    }
    save();
    server.sessionsChanged();
    sender.flush();
  }

  @Override
  public void closed(String reason) {
    closed = true;
    awaited.cancel(false);
    sender.close(new BluetoothException(BluetoothException.Reason.DISCONNECTED, reason));
    server.ended(this);
  }

  Address peer() {
    return bearer.peer();
  }

  Database database() {
    return server.database();
  }

  /** The time that handlers have left for the present request. */
  Duration timeLeft() {
    return bearer.timeLeft(askedAt, ANSWER_LIMIT);
  }

  /** The answer is cancelled if the bearer closes first. */
  void awaits(CompletableFuture<?> answer) {
    awaited = answer;
    if (closed) {
      answer.cancel(false);
    }
  }

  /** What the link lacks for this access (Core 5.4, Vol 3, Part C, 10.3.1). */
  Optional<AttError> lack(Access access) {
    LinkSecurity link = bearer.channel().security();
    if (!link.level().meets(access.level())) {
      return Optional.of(
          link.level() == SecurityLevel.OPEN && bearer.hasBond()
              ? AttError.INSUFFICIENT_ENCRYPTION
              : AttError.INSUFFICIENT_AUTHENTICATION);
    }
    return access.level() != SecurityLevel.OPEN && link.keySize() < access.minKeySize()
        ? Optional.of(AttError.ENCRYPTION_KEY_SIZE_TOO_SHORT)
        : Optional.empty();
  }

  void databaseChanged(Range affected) {
    state.missed(affected);
    save();
    sender.flush();
  }

  byte[] readConfiguration(Topic topic) {
    return ByteWriter.littleEndian().u16(state.configuration(topic)).toArray();
  }

  CompletableFuture<Void> writeConfiguration(Topic topic, int allowed, byte[] value) {
    // A write may leave off the end of a value of fixed length (3.4.5.1), and that byte is
    // reserved.
    if (value.length == 0 || value.length > 2) {
      return refuse(AttError.INVALID_ATTRIBUTE_VALUE_LENGTH);
    }
    int bits = value[0] & (Types.NOTIFY | Types.INDICATE);
    if (bits != 0 && (bits & allowed) == 0) {
      return refuse(AttError.CLIENT_CONFIGURATION_IMPROPERLY_CONFIGURED);
    }
    state.configure(topic, bits & allowed);
    reconfigured.add(topic);
    configured = true;
    return completedFuture(null);
  }

  byte[] readFeatures() {
    return new byte[] {(byte) state.features};
  }

  CompletableFuture<Void> writeFeatures(byte[] value) {
    if (value.length == 0) {
      return refuse(AttError.INVALID_ATTRIBUTE_VALUE_LENGTH);
    }
    if ((state.features & ~value[0]) != 0) {
      return refuse(AttError.VALUE_NOT_ALLOWED);
    }
    state.features = value[0] & DEFINED_FEATURES;
    configured = true;
    return completedFuture(null);
  }

  byte[] readHash() {
    state.warned = state.unseen != null;
    return database().hash();
  }

  Map<String, Object> dump() {
    return Map.of(
        "address", peer().toString(),
        "bearer", bearer.channel().bearer().name(),
        "mtu", bearer.mtu(),
        "changeAware", state.unseen == null,
        "waitingValues", sender.waiting());
  }

  private CompletableFuture<ByteWriter> answer(int opcode, ByteReader in, byte[] pdu) {
    try {
      if (pdu.length > bearer.mtu()) {
        throw new MalformedPacketException("a request beyond the MTU");
      }
      if (state.warned) {
        state.caughtUp();
        save();
      }
      if (Opcode.namesHandles(opcode)) {
        requireSync(ByteReader.littleEndian(Arrays.copyOfRange(pdu, 1, 3)).u16());
      }
      if (opcode != Opcode.READ_BLOB) {
        reads.endLongRead();
      }
      return dispatch(opcode, in);
    } catch (MalformedPacketException e) {
      context.count("malformed");
      return failedFuture(new Refusal(AttError.INVALID_PDU, 0));
    } catch (Refusal refusal) {
      return failedFuture(refusal);
    }
  }

  /** Throws a {@link Refusal} at a client with robust caching that has missed a change. */
  void requireSync(int handle) {
    if (state.isOutOfSync()) {
      state.warned = true;
      throw new Refusal(AttError.DATABASE_OUT_OF_SYNC, handle);
    }
  }

  private CompletableFuture<ByteWriter> dispatch(int opcode, ByteReader in) {
    return switch (opcode) {
      case Opcode.EXCHANGE_MTU -> completedFuture(exchangeMtu(in));
      case Opcode.FIND_INFORMATION -> completedFuture(Searches.findInformation(this, in));
      case Opcode.FIND_BY_TYPE_VALUE -> Searches.findByTypeValue(this, in);
      case Opcode.READ_BY_TYPE -> Searches.readByType(this, in);
      case Opcode.READ_BY_GROUP_TYPE -> completedFuture(Searches.readByGroupType(this, in));
      case Opcode.READ, Opcode.READ_BLOB -> reads.read(opcode, in);
      case Opcode.READ_MULTIPLE, Opcode.READ_MULTIPLE_VARIABLE -> reads.readMultiple(opcode, in);
      case Opcode.WRITE -> writes.write(in);
      case Opcode.PREPARE_WRITE -> completedFuture(writes.prepare(in));
      case Opcode.EXECUTE_WRITE -> writes.execute(in);
      default -> throw new Refusal(AttError.REQUEST_NOT_SUPPORTED, 0);
    };
  }

  private ByteWriter exchangeMtu(ByteReader in) {
    if (bearer.channel().bearer() == Bearer.CLASSIC) {
      throw new Refusal(AttError.REQUEST_NOT_SUPPORTED, 0);
    }
    int peers = in.u16();
    in.expectEnd();
    bearer.settleMtu(peers);
    return Opcode.pdu(Opcode.responseTo(Opcode.EXCHANGE_MTU)).u16(AttBearer.LE_MTU);
  }

  /** A subscription takes effect after its response, so that no value overtakes that. */
  private void respond(ByteWriter response) {
    answering = OptionalInt.empty();
    bearer.send(response);
    if (configured) {
      configured = false;
      save();
      reconfigured.forEach(server::reconfigured);
      reconfigured.clear();
    }
    sender.flush();
  }

  private void save() {
    if (restored && bearer.isTrusted()) {
      Stored.update(storage(), storageKey(), state.toBytes(database()::hash));
    }
  }

  private Storage storage() {
    return context.storage(peer());
  }

  private String storageKey() {
    return bearer.channel().bearer() == Bearer.LE ? "client.le" : "client.classic";
  }

  private static ByteWriter error(int opcode, Refusal refusal) {
    return Opcode.pdu(Opcode.ERROR).u8(opcode).u16(refusal.handle).u8(refusal.code);
  }

  private static CompletableFuture<Void> refuse(AttError error) {
    return failedFuture(new GattException(error.code(), AttError.describe(error.code())));
  }
}
