package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.gatt.Attribute;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The server's side of one bearer: it answers its client's requests, one at a time (3.4). */
final class Session implements AttBearer.Side {
  /** For all the handlers that one request needs. The client gives up after 30 s. */
  private static final Duration ANSWER_LIMIT = Duration.ofSeconds(10);

  private static final int SHORT_UUIDS = 1;
  private static final int LONG_UUIDS = 2;

  /** The value that a long read began with, so that its parts belong together. */
  private record LongRead(int handle, int nextOffset, byte[] value) {}

  private final ProfileContext context;
  private final AttBearer bearer;
  private final Database database;
  private final Runnable linkChanged;
  private final @Kept ClientState client;
  private final @Kept Sender sender;
  private final @Kept PrepareQueue prepared = new PrepareQueue();
  private @Kept @Nullable LongRead longRead;

  /** The opcode of the request that awaits its response. */
  private @Kept OptionalInt answering = OptionalInt.empty();

  /** The handler's answer that it waits for. */
  private CompletableFuture<?> awaited = completedFuture(null);

  private long answerDue;
  private boolean closed;

  /** Runs {@code linkChanged} when the link has closed, or its security has changed. */
  Session(ProfileContext context, AttBearer bearer, Database database, Runnable linkChanged) {
    this.context = context;
    this.bearer = bearer;
    this.database = database;
    this.linkChanged = linkChanged;
    client = new ClientState(context, bearer, database::hash);
    sender = new Sender(context, bearer, client);
  }

  @Override
  public void received(byte[] pdu) {
    ByteReader in = ByteReader.littleEndian(pdu);
    int opcode = in.u8();
    if (opcode == Opcode.CONFIRMATION) {
      sender.confirmed();
    } else if (Opcode.isCommand(opcode)) {
      if (opcode != Opcode.WRITE_COMMAND || client.isOutOfSync() || !command(in.u16(), in.rest())) {
        context.count("commands-ignored");
      }
    } else if (answering.isPresent()) {
      throw new MalformedPacketException("a request before the last was answered");
    } else {
      answering = OptionalInt.of(opcode);
      answerDue = context.scheduler().nanos() + ANSWER_LIMIT.toNanos();
      answer(opcode, in, pdu)
          .exceptionally(failure -> Refusal.of(failure, 0).responseTo(opcode))
          .thenAccept(this::respond);
    }
  }

  @Override
  public void writable() {
    sender.flush();
  }

  @Override
  public void securityChanged() {
    client.securityChanged();
    linkChanged.run();
    sender.flush();
  }

  @Override
  public void closed(String reason) {
    close(new BluetoothException(BluetoothException.Reason.DISCONNECTED, reason));
    linkChanged.run();
  }

  /** Fails the values that wait. A handler's call that has not begun is not made. */
  void close(BluetoothException cause) {
    closed = true;
    awaited.cancel(false);
    sender.close(cause);
  }

  /** Carries on after an update. The predecessor's handler has nobody to answer to. */
  void resume() {
    answering.ifPresent(
        opcode -> respond(new Refusal(AttError.UNLIKELY_ERROR, 0).responseTo(opcode)));
    sender.flush();
  }

  boolean isClosed() {
    return closed;
  }

  boolean isIdle() {
    return answering.isEmpty();
  }

  Sender sender() {
    return sender;
  }

  void databaseChanged(Range affected) {
    client.missed(affected);
    sender.flush();
  }

  Map<String, Object> dump() {
    return Map.of(
        "address", bearer.peer().toString(),
        "bearer", bearer.channel().bearer().name(),
        "mtu", bearer.mtu(),
        "changeAware", client.isChangeAware(),
        "waitingValues", sender.waiting());
  }

  private CompletableFuture<ByteWriter> answer(int opcode, ByteReader in, byte[] pdu) {
    try {
      if (pdu.length > bearer.mtu()) {
        throw new MalformedPacketException("a request beyond the MTU");
      }
      client.requested();
      if (Opcode.namesHandles(opcode)) {
        client.requireSync(ByteReader.littleEndian(Arrays.copyOfRange(pdu, 1, 3)).u16());
      }
      if (opcode != Opcode.READ_BLOB) {
        longRead = null;
      }
      return dispatch(opcode, in, Opcode.responseTo(opcode));
    } catch (MalformedPacketException e) {
      context.count("malformed");
      return failedFuture(new Refusal(AttError.INVALID_PDU, 0));
    } catch (Refusal refusal) {
      return failedFuture(refusal);
    }
  }

  /** Each gives {@code out}, the response, once it has filled it. */
  private CompletableFuture<ByteWriter> dispatch(int opcode, ByteReader in, ByteWriter out) {
    return switch (opcode) {
      case Opcode.EXCHANGE_MTU -> completedFuture(exchangeMtu(in, out));
      case Opcode.FIND_INFORMATION -> completedFuture(findInformation(in, out));
      case Opcode.FIND_BY_TYPE_VALUE -> findByTypeValue(in, out);
      case Opcode.READ_BY_TYPE -> readByType(in, out);
      case Opcode.READ_BY_GROUP_TYPE -> completedFuture(readByGroupType(in, out));
      case Opcode.READ -> readPart(in.u16(), 0, in, out);
      case Opcode.READ_BLOB -> readPart(in.u16(), in.u16(), in, out);
      case Opcode.READ_MULTIPLE -> readMultiple(in, out, false);
      case Opcode.READ_MULTIPLE_VARIABLE -> readMultiple(in, out, true);
      case Opcode.WRITE -> write(writable(in.u16()), in.rest()).thenApply(unused -> out);
      case Opcode.PREPARE_WRITE -> completedFuture(prepare(in.u16(), in.u16(), in.rest(), out));
      case Opcode.EXECUTE_WRITE -> execute(in).thenApply(unused -> out);
      default -> throw new Refusal(AttError.REQUEST_NOT_SUPPORTED, 0);
    };
  }

  private void respond(ByteWriter response) {
    answering = OptionalInt.empty();
    if (!closed) {
      bearer.send(response);
      sender.flush();
    }
  }

  private ByteWriter exchangeMtu(ByteReader in, ByteWriter out) {
    if (bearer.channel().bearer() == Bearer.CLASSIC) {
      throw new Refusal(AttError.REQUEST_NOT_SUPPORTED, 0);
    }
    int peers = in.u16();
    in.expectEnd();
    bearer.settleMtu(peers);
    return out.u16(AttBearer.LE_MTU);
  }

  private ByteWriter findInformation(ByteReader in, ByteWriter out) {
    Range range = Range.read(in);
    in.expectEnd();
    AttributeList items = new AttributeList(bearer.mtu() - 2);
    for (LocalAttribute attribute : database.in(range).values()) {
      if (!items.add(attribute, Types.bytes(attribute.type()))) {
        break;
      }
    }
    return out.u8(items.itemSize() == 4 ? SHORT_UUIDS : LONG_UUIDS).bytes(items.found(range));
  }

  /** A value that the client may not read never matches, so that it cannot be guessed. */
  private CompletableFuture<ByteWriter> findByTypeValue(ByteReader in, ByteWriter out) {
    Range range = Range.read(in);
    UUID type = in.uuid(2);
    byte[] wanted = normalized(type, in.rest());
    AttributeList items = new AttributeList(bearer.mtu() - 1);
    return Futures.whileTrue(
            database.in(range, type),
            attribute ->
                read(attribute)
                    .handle(
                        (value, failure) ->
                            !Arrays.equals(value, wanted)
                                || items.addGroup(attribute, new byte[0])))
        .thenApply(unused -> out.bytes(items.found(range)));
  }

  private CompletableFuture<ByteWriter> readByType(ByteReader in, ByteWriter out) {
    Range range = Range.read(in);
    UUID type = Types.readLast(in);
    if (!range.equals(Range.ALL)
        && !type.equals(Types.INCLUDE)
        && !type.equals(Types.CHARACTERISTIC)) {
      client.requireSync(range.first());
    }
    AttributeList items = new AttributeList(bearer.mtu() - 2);
    return Futures.whileTrue(
            database.in(range, type),
            attribute -> read(attribute).thenApply(value -> items.add(attribute, value)))
        // An attribute that cannot be read ends the list, and is an error only as the first.
        .exceptionallyCompose(Futures.recover(failure -> items.itemSize() > 0, null))
        .thenApply(unused -> out.u8(items.itemSize()).bytes(items.found(range)));
  }

  private ByteWriter readByGroupType(ByteReader in, ByteWriter out) {
    Range range = Range.read(in);
    UUID type = Types.readLast(in);
    Iterable<LocalAttribute> groups = database.in(range, type);
    if (!isService(type)) {
      throw new Refusal(AttError.UNSUPPORTED_GROUP_TYPE, range.first());
    }
    AttributeList items = new AttributeList(bearer.mtu() - 2);
    for (LocalAttribute attribute : groups) {
      if (!items.addGroup(attribute, attribute.declared())) {
        break;
      }
    }
    return out.u8(items.itemSize()).bytes(items.found(range));
  }

  /** Some clients spell every service's UUID in full. */
  private static byte[] normalized(UUID type, byte[] value) {
    return isService(type) && value.length == 16
        ? Types.bytes(ByteReader.littleEndian(value).uuid(16))
        : value;
  }

  private static boolean isService(UUID type) {
    return type.equals(Types.PRIMARY_SERVICE) || type.equals(Types.SECONDARY_SERVICE);
  }

  private CompletableFuture<ByteWriter> readPart(
      int handle, int offset, ByteReader in, ByteWriter out) {
    in.expectEnd();
    LocalAttribute attribute = readable(handle);
    LongRead begun = longRead;
    longRead = null;
    CompletableFuture<byte[]> whole =
        begun != null && begun.handle() == handle && begun.nextOffset() == offset
            ? completedFuture(begun.value())
            : read(attribute);
    return whole.thenApply(
        value -> {
          if (offset > value.length) {
            throw new Refusal(AttError.INVALID_OFFSET, handle);
          }
          int count = Math.min(value.length - offset, bearer.mtu() - 1);
          if (count == bearer.mtu() - 1) {
            longRead = new LongRead(handle, offset + count, value);
          }
          return out.bytes(value, offset, count);
        });
  }

  private CompletableFuture<ByteWriter> readMultiple(
      ByteReader in, ByteWriter out, boolean withLengths) {
    List<Integer> handles = new ArrayList<>(List.of(in.u16(), in.u16()));
    while (in.hasRemaining()) {
      handles.add(in.u16());
    }
    return Futures.whileTrue(
            handles.stream().map(this::readable).toList(),
            attribute -> read(attribute).thenApply(value -> add(out, value, withLengths)))
        .thenApply(unused -> out);
  }

  /** Returns whether there is room for more. A length is never cut in two. */
  private boolean add(ByteWriter out, byte[] value, boolean withLength) {
    if (withLength) {
      out.u16(value.length);
    }
    out.bytes(value, 0, Math.min(value.length, bearer.mtu() - out.size()));
    return bearer.mtu() - out.size() >= (withLength ? 2 : 1);
  }

  /** Returns whether the command was allowed. */
  private boolean command(int handle, byte[] value) {
    Optional<LocalAttribute.Writer> taker =
        database
            .find(handle)
            .filter(attribute -> value.length <= Attribute.VALUE_LIMIT)
            .flatMap(attribute -> attribute.commandsFor(client));
    taker.ifPresent(writer -> writer.write(client, value));
    return taker.isPresent();
  }

  private ByteWriter prepare(int handle, int offset, byte[] value, ByteWriter out) {
    prepared.add(writable(handle), offset, value);
    return out.u16(handle).u16(offset).bytes(value);
  }

  /** All parts are checked before any handler runs. */
  private CompletableFuture<Void> execute(ByteReader in) {
    int flags = in.u8();
    in.expectEnd();
    if (flags != Opcode.CANCEL && flags != Opcode.COMMIT) {
      throw new MalformedPacketException("reserved flags");
    }
    List<PrepareQueue.Write> writes;
    try {
      writes = flags == Opcode.COMMIT ? prepared.join(this::writable) : List.of();
    } finally {
      prepared.clear();
    }
    return Futures.each(writes, each -> write(each.attribute(), each.value().toArray()));
  }

  private LocalAttribute readable(int handle) {
    LocalAttribute attribute = database.at(handle);
    attribute.readerFor(client);
    return attribute;
  }

  private LocalAttribute writable(int handle) {
    LocalAttribute attribute = database.at(handle);
    attribute.writerFor(client);
    return attribute;
  }

  private CompletableFuture<byte[]> read(LocalAttribute attribute) {
    return inTime(attribute, () -> attribute.readerFor(client).read(client));
  }

  private CompletableFuture<Void> write(LocalAttribute attribute, byte[] value) {
    return value.length > Attribute.VALUE_LIMIT
        ? failedFuture(new Refusal(AttError.INVALID_ATTRIBUTE_VALUE_LENGTH, attribute.handle()))
        : inTime(attribute, () -> attribute.writerFor(client).write(client, value));
  }

  /** Calls a handler with what is left of the request's time. Fails with a {@link Refusal}. */
  private <T> CompletableFuture<T> inTime(
      LocalAttribute attribute, Supplier<CompletableFuture<T>> handler) {
    CompletableFuture<T> answer = Futures.attempt(handler);
    if (closed) {
      answer.cancel(false);
    } else if (!answer.isDone()) {
      Duration left = Duration.ofNanos(Math.max(0, answerDue - context.scheduler().nanos()));
      awaited = context.scheduler().deadline(answer, left, "a handler");
    }
    return answer.exceptionallyCompose(
        failure -> failedFuture(Refusal.of(failure, attribute.handle())));
  }
}
