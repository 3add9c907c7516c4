package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.BluetoothException;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.transaction.AvctpChannel;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.Fragment;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.Rejection;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Answers the peer's commands, with the help of the handlers. */
final class Responder implements Restorable {
  /** After the fixed 0x07: a panel, and no company (AVRCP 1.6, 4.2.1). */
  private static final byte[] UNIT_INFO = {0x07, AvcFrame.PANEL, -1, -1, -1};

  private static final int FIRST_PAGE = 0x07;
  private static final int PAGE_BITS = 0x70;

  private final ProfileContext context;
  private final AvctpChannel channel;
  private final Collection<RoleHandler> handlers;
  private final PeerFeatures peer;
  private final Notifications notifications;
  private final Continuation continuation;
  private final @Kept Set<Integer> labelsAwaitingVersion = new HashSet<>();

  Responder(
      ProfileContext context,
      AvctpChannel channel,
      Collection<RoleHandler> handlers,
      PeerFeatures peer,
      Notifications notifications,
      Continuation continuation) {
    this.context = context;
    this.channel = channel;
    this.handlers = handlers;
    this.peer = peer;
    this.notifications = notifications;
    this.continuation = continuation;
  }

  void received(AvctpMessage message) {
    int label = message.label();
    AvcFrame command = AvcFrame.parse(message.body());
    if (command.code().isResponse()) {
      throw new MalformedPacketException("an AV/C response in an AVCTP command");
    }
    OptionalInt pduId = Pdu.idIn(command);
    if (pduId.isEmpty() || command.subunit() != AvcFrame.PANEL) {
      channel.respond(label, answerAvc(command));
      return;
    }
    completedFuture(command)
        .thenCompose(frame -> answerPdu(label, frame))
        .whenComplete(
            (answered, failure) -> {
              if (failure != null) {
                channel.respond(label, statusOf(failure).reject(pduId.getAsInt()));
              }
              // A registration may have come, or a long answer ended.
              notifications.flush();
            });
  }

  @Override
  public void restored() {
    List.copyOf(labelsAwaitingVersion).forEach(this::listEventsByVersion);
  }

  /** The status that tells the peer of a failure to answer. */
  private ErrorStatus statusOf(Throwable failure) {
    Throwable cause = BluetoothException.from(failure).getCause();
    if (cause instanceof Rejection rejection) {
      return rejection.status();
    } else if (cause instanceof MalformedPacketException) {
      context.count("malformed");
      return ErrorStatus.PARAMETER_CONTENT_ERROR;
    }
    // It is a fault of ours, which a future would swallow.
    context.execute(
        () -> {
          throw new IllegalStateException("cannot answer a command", failure);
        });
    return ErrorStatus.INTERNAL_ERROR;
  }

  private AvcFrame answerAvc(AvcFrame command) {
    int opcode = command.opcode();
    boolean asksUnit = command.code() == AvcCode.STATUS && command.subunit() == AvcFrame.UNIT;
    if (asksUnit && opcode == AvcFrame.UNIT_INFO) {
      return new AvcFrame(AvcCode.STABLE, AvcFrame.UNIT, opcode, UNIT_INFO);
    }
    if (asksUnit && opcode == AvcFrame.SUBUNIT_INFO) {
      int page = ByteReader.bigEndian(command.operands()).u8() & PAGE_BITS;
      byte[] table = {
        (byte) (page | FIRST_PAGE), (byte) (page == 0 ? AvcFrame.PANEL : -1), -1, -1, -1
      };
      return new AvcFrame(AvcCode.STABLE, AvcFrame.UNIT, opcode, table);
    }
    if (command.code() == AvcCode.CONTROL
        && command.subunit() == AvcFrame.PANEL
        && opcode == AvcFrame.PASS_THROUGH) {
      PassThrough key = PassThrough.parse(command);
      if (handlers.stream().anyMatch(handler -> handler.key(key))) {
        return command.echo(AvcCode.ACCEPTED);
      }
    }
    return command.echo(AvcCode.NOT_IMPLEMENTED);
  }

  /** Completes once the answer has been sent, or fails with the reason for a rejection. */
  private CompletableFuture<Void> answerPdu(int label, AvcFrame command) {
    Pdu pdu = Pdu.parse(command);
    PduType type =
        PduType.of(pdu.id())
            .filter(known -> known.commandType() == command.code())
            .filter(known -> pdu.fragment() == Fragment.SINGLE)
            .orElseThrow(() -> new Rejection(ErrorStatus.INVALID_COMMAND));
    ByteReader in = pdu.reader();
    switch (type) {
      case GET_CAPABILITIES -> answerCapabilities(label, in.u8());
      case REQUEST_CONTINUING, ABORT_CONTINUING ->
          channel.respond(label, continuation.proceed(type, in.u8()));
      case REGISTER_NOTIFICATION -> {
        return notifications.register(label, in);
      }
      default -> {
        return handlers.stream()
            .flatMap(handler -> handler.answer(type, in).stream())
            .findFirst()
            .orElseThrow(() -> new Rejection(ErrorStatus.INVALID_COMMAND))
            .thenAccept(answer -> channel.respond(label, continuation.begin(type, answer)));
      }
    }
    return completedFuture(null);
  }

  private void answerCapabilities(int label, int capability) {
    if (capability == Pdu.CAPABILITY_COMPANIES) {
      ByteWriter out = ByteWriter.bigEndian().u8(capability).u8(1).u24(Pdu.BLUETOOTH_SIG);
      channel.respond(label, PduType.GET_CAPABILITIES.frame(AvcCode.STABLE, out.toArray()));
    } else if (capability != Pdu.CAPABILITY_EVENTS) {
      throw new Rejection(ErrorStatus.INVALID_PARAMETER);
    } else if (notifications.offered().stream().allMatch(EventId::isOld)) {
      listEvents(label);
    } else if (labelsAwaitingVersion.add(label)) {
      listEventsByVersion(label);
    }
  }

  /** Only a peer newer than 1.3 may hear of the later events. */
  private void listEventsByVersion(int label) {
    peer.versionSettled().thenRun(() -> listEvents(label));
  }

  private void listEvents(int label) {
    labelsAwaitingVersion.remove(label);
    Set<EventId> events = notifications.offered();
    ByteWriter out = ByteWriter.bigEndian().u8(Pdu.CAPABILITY_EVENTS).u8(events.size());
    events.forEach(event -> out.u8(event.id()));
    channel.respond(label, PduType.GET_CAPABILITIES.frame(AvcCode.STABLE, out.toArray()));
  }
}
