package bt.profile.avrcp.transaction;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.avrcp.transaction.CommandQueue.Turn;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** Our AV/C commands on a control channel. */
public final class Requester {
  /** AVRCP allows a second; phones that wake an application take longer. */
  private static final Duration TIMEOUT = Duration.ofSeconds(4);

  private static final int MAX_FRAGMENTS = 128;
  private static final int POSITION_SECONDS = 1;

  /** The labels of the registrations that await their second response. */
  private final @Kept Map<EventId, Integer> registrations = new EnumMap<>(EventId.class);

  private final Map<EventId, Consumer<AvcFrame>> endings = new EnumMap<>(EventId.class);
  private final @Kept CommandQueue commands;

  public Requester(ProfileContext context, AvctpChannel channel) {
    this.commands = new CommandQueue(context, channel, TIMEOUT, registrations.values());
  }

  /** Sends a PDU, gathers the fragments of its answer, and reads that. */
  public <T> CompletableFuture<T> ask(
      PduType type, Function<ByteReader, T> reader, byte... parameters) {
    return gather(type, type.command(parameters), 0, ByteWriter.bigEndian(), reader);
  }

  /** A key is sent even if an update comes first, so that none stays down. */
  public CompletableFuture<AvcCode> send(PassThrough key) {
    return send("PASS THROUGH", key.toCommand(), Turn.KEPT, (label, response) -> response.code());
  }

  public void received(AvctpMessage response) {
    Optional<byte[]> command = commands.sentWith(response.label());
    Optional<EventId> event =
        registrations.keySet().stream()
            .filter(each -> Objects.equals(registrations.get(each), response.label()))
            .findFirst();
    // An interim response is the one that a registration waits for, and otherwise only a promise.
    boolean interim = AvcFrame.hasCode(response.body(), AvcCode.INTERIM);
    if (command.isPresent()) {
      if (!interim || AvcFrame.hasCode(command.get(), AvcCode.NOTIFY)) {
        commands.received(response);
      }
    } else if (event.isEmpty()) {
      commands.received(response);
    } else if (!interim) {
      AvcFrame notification = AvcFrame.parse(response.body());
      registrations.remove(event.get());
      endings.getOrDefault(event.get(), unheeded -> {}).accept(notification);
    }
  }

  public boolean isIdle() {
    return commands.isIdle();
  }

  public void close(String reason) {
    registrations.clear();
    commands.close(reason);
  }

  public Map<String, Object> dump() {
    Map<String, Object> state = new TreeMap<>(commands.dump());
    state.put("following", registrations.keySet().stream().map(EventId::name).toList());
    return state;
  }

  /** Names who hears the second response of each registration for the event. */
  void onEnding(EventId event, Consumer<AvcFrame> ending) {
    endings.put(event, ending);
  }

  /** Gives the first response's value. If that response was interim, the registration stands. */
  <T> CompletableFuture<T> register(EventId event, Function<ByteReader, T> reader) {
    PduType type = PduType.REGISTER_NOTIFICATION;
    int interval = event == EventId.POSITION ? POSITION_SECONDS : 0;
    registrations.remove(event);
    return send(
        type.title(),
        type.command(ByteWriter.bigEndian().u8(event.id()).u32(interval).toArray()),
        Turn.SHARED,
        (label, response) -> {
          T value = reader.apply(valueOf(event, response));
          if (response.code() == AvcCode.INTERIM) {
            registrations.put(event, label);
          }
          return value;
        });
  }

  boolean isRegistered(EventId event) {
    return registrations.containsKey(event);
  }

  /** The value in a notification of this event. */
  static ByteReader valueOf(EventId event, AvcFrame response) {
    ByteReader in = pduIn(response, PduType.REGISTER_NOTIFICATION).reader();
    if (in.u8() != event.id()) {
      throw new MalformedPacketException("it tells of another event");
    }
    return in;
  }

  /** Asks for a long answer's next fragment with RequestContinuingResponse (AVRCP 1.6, 6.8). */
  private <T> CompletableFuture<T> gather(
      PduType type,
      AvcFrame command,
      int fragments,
      ByteWriter answer,
      Function<ByteReader, T> reader) {
    BiFunction<Integer, AvcFrame, CompletableFuture<T>> add =
        (label, response) -> {
          if (fragments == MAX_FRAGMENTS) {
            throw new BluetoothException(
                Reason.FAILED, "got an answer of over " + MAX_FRAGMENTS + " fragments");
          }
          Pdu pdu = pduIn(response, type);
          if (pdu.fragment().isFirst() != (fragments == 0)) {
            throw new MalformedPacketException("its fragments are out of order");
          }
          answer.bytes(pdu.parameters());
          if (pdu.fragment().isLast()) {
            return completedFuture(reader.apply(ByteReader.bigEndian(answer.toArray())));
          }
          PduType next =
              fragments + 1 < MAX_FRAGMENTS ? PduType.REQUEST_CONTINUING : PduType.ABORT_CONTINUING;
          return gather(type, next.command((byte) type.id()), fragments + 1, answer, reader);
        };
    return send(type.title(), command, fragments == 0 ? Turn.LAST : Turn.NEXT, add)
        .thenCompose(Function.identity());
  }

  /** The reader gets a response that reports success, and its label. */
  private <T> CompletableFuture<T> send(
      String title, AvcFrame command, Turn turn, BiFunction<Integer, AvcFrame, T> reader) {
    return commands.ask(
        title,
        command.toBytes(),
        turn,
        message -> {
          AvcFrame response = AvcFrame.parse(message.body());
          if (response.code() == AvcCode.NOT_IMPLEMENTED) {
            throw new BluetoothException(Reason.UNSUPPORTED, "is not implemented by the device");
          } else if (response.code() == AvcCode.REJECTED) {
            throw new BluetoothException(Reason.REFUSED, "was rejected" + statusIn(response));
          } else if (!response.code().isResponse() || response.opcode() != command.opcode()) {
            throw new MalformedPacketException("it does not belong to the command");
          }
          return reader.apply(message.label(), response);
        });
  }

  private static Pdu pduIn(AvcFrame response, PduType expected) {
    if (Pdu.idIn(response).orElse(-1) != expected.id()) {
      throw new MalformedPacketException("it holds another PDU");
    }
    return Pdu.parse(response);
  }

  private static String statusIn(AvcFrame rejection) {
    try {
      return Pdu.idIn(rejection).isEmpty()
          ? ""
          : ": " + ErrorStatus.describe(Pdu.parse(rejection).reader().u8());
    } catch (MalformedPacketException e) {
      return " without a status";
    }
  }
}
