package bt.profile.avrcp.session;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One command of ours, from its first frame to its result. */
abstract sealed class Exchange<T> {
  private final String title;
  private final AvcFrame command;
  private final CompletableFuture<T> result = new CompletableFuture<>();

  private Exchange(String title, AvcFrame command) {
    this.title = title;
    this.command = command;
  }

  /** Takes a response that reports success, and gives the next command if there must be one. */
  abstract Optional<AvcFrame> succeeded(AvcFrame response);

  /** Whether this is the response to wait for, and not just a promise of it. */
  boolean isFinal(AvcFrame response) {
    return response.code() != AvcCode.INTERIM;
  }

  final Optional<AvcFrame> accept(AvcFrame response) {
    if (response.code() == AvcCode.NOT_IMPLEMENTED) {
      fail(Reason.UNSUPPORTED, "is not implemented by the device");
    } else if (response.code() == AvcCode.REJECTED) {
      fail(Reason.REFUSED, "was rejected" + statusIn(response));
    } else if (!response.code().isResponse() || response.opcode() != command.opcode()) {
      throw new MalformedPacketException("it does not belong to the command");
    } else {
      return succeeded(response);
    }
    return Optional.empty();
  }

  /** Fails with a sentence that begins with the command's name. */
  final void fail(Reason reason, String predicate) {
    result.completeExceptionally(new BluetoothException(reason, title + " " + predicate));
  }

  final String title() {
    return title;
  }

  final AvcFrame command() {
    return command;
  }

  final CompletableFuture<T> result() {
    return result;
  }

  /** For {@link Inherited}. */
  final void save(ByteWriter out) {
    Saved.text(out, title);
    Saved.bytes(out, command.toBytes());
  }

  /** The value in a notification of this event. */
  static ByteReader valueOf(EventId event, AvcFrame response) {
    ByteReader in = pduIn(response, PduType.REGISTER_NOTIFICATION).reader();
    if (in.u8() != event.id()) {
      throw new MalformedPacketException("it tells of another event");
    }
    return in;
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

  /** A predecessor's command, whose caller has gone: only its turn and its answer are left. */
  static final class Inherited extends Exchange<AvcCode> {
    Inherited(ByteReader in) {
      super(Saved.text(in), AvcFrame.parse(Saved.bytes(in)));
    }

    @Override
    boolean isFinal(AvcFrame response) {
      return command().code() == AvcCode.NOTIFY || super.isFinal(response);
    }

    @Override
    Optional<AvcFrame> succeeded(AvcFrame response) {
      return Optional.empty();
    }
  }

  static final class OfKey extends Exchange<AvcCode> {
    OfKey(PassThrough key) {
      super("PASS THROUGH", key.toCommand());
    }

    @Override
    Optional<AvcFrame> succeeded(AvcFrame response) {
      result().complete(response.code());
      return Optional.empty();
    }
  }

  /** Gathers a long answer with RequestContinuingResponse (AVRCP 1.6, 6.8). */
  static final class OfPdu<T> extends Exchange<T> {
    private static final int MAX_FRAGMENTS = 128;

    private final PduType type;
    private final Function<ByteReader, T> reader;
    private final ByteWriter answer = ByteWriter.bigEndian();
    private int fragments;

    OfPdu(PduType type, byte[] parameters, Function<ByteReader, T> reader) {
      super(type.title(), type.command(parameters));
      this.type = type;
      this.reader = reader;
    }

    @Override
    Optional<AvcFrame> succeeded(AvcFrame response) {
      if (fragments == MAX_FRAGMENTS) {
        fail(Reason.FAILED, "got an answer of over " + MAX_FRAGMENTS + " fragments");
        return Optional.empty();
      }
      Pdu pdu = pduIn(response, type);
      if (pdu.fragment().isFirst() != (fragments++ == 0)) {
        throw new MalformedPacketException("its fragments are out of order");
      }
      answer.bytes(pdu.parameters());
      if (pdu.fragment().isLast()) {
        result().complete(reader.apply(ByteReader.bigEndian(answer.toArray())));
        return Optional.empty();
      }
      PduType next =
          fragments == MAX_FRAGMENTS ? PduType.ABORT_CONTINUING : PduType.REQUEST_CONTINUING;
      return Optional.of(next.command((byte) type.id()));
    }
  }

  /**
   * The first response to RegisterNotification.
   *
   * @param standing whether it was interim, so that the registration is in force
   */
  record Notified<T>(T value, boolean standing) {}

  static final class OfRegistration<T> extends Exchange<Notified<T>> {
    private static final int POSITION_SECONDS = 1;

    private final EventId event;
    private final Function<ByteReader, T> reader;
    private final Runnable stands;

    OfRegistration(EventId event, Function<ByteReader, T> reader, Runnable stands) {
      super(
          PduType.REGISTER_NOTIFICATION.title(),
          PduType.REGISTER_NOTIFICATION.command(
              ByteWriter.bigEndian()
                  .u8(event.id())
                  .u32(event == EventId.POSITION ? POSITION_SECONDS : 0)
                  .toArray()));
      this.event = event;
      this.reader = reader;
      this.stands = stands;
    }

    @Override
    boolean isFinal(AvcFrame response) {
      return true;
    }

    @Override
    Optional<AvcFrame> succeeded(AvcFrame response) {
      T value = reader.apply(valueOf(event, response));
      boolean standing = response.code() == AvcCode.INTERIM;
      if (standing) {
        stands.run();
      }
      result().complete(new Notified<>(value, standing));
      return Optional.empty();
    }
  }
}
