package bt.profile.avrcp.session;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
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
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Answers the peer's commands, with the help of the parties. */
final class Responder {
  /** After the fixed 0x07: a panel, and no company (AVRCP 1.6, 4.2.1). */
  private static final byte[] UNIT_INFO = {0x07, AvcFrame.PANEL, -1, -1, -1};

  private static final int FIRST_PAGE = 0x07;
  private static final int PAGE_BITS = 0x70;

  private final ProfileContext context;
  private final Outbox outbox;
  private final Collection<Party> parties;
  private final Peer peer;
  private final Notifications notifications;
  private final LongAnswers longAnswers;
  private final Set<Integer> labelsAwaitingVersion = new HashSet<>();

  Responder(
      ProfileContext context,
      Outbox outbox,
      Collection<Party> parties,
      Peer peer,
      Notifications notifications,
      LongAnswers longAnswers) {
    this.context = context;
    this.outbox = outbox;
    this.parties = parties;
    this.peer = peer;
    this.notifications = notifications;
    this.longAnswers = longAnswers;
  }

  void received(AvctpMessage message) {
    if (message.profile() != AvctpMessage.REMOTE_CONTROL) {
      outbox.send(message.profileRefusal());
      return;
    }
    AvcFrame command = AvcFrame.parse(message.body());
    if (command.code().isResponse()) {
      throw new MalformedPacketException("an AV/C response in an AVCTP command");
    }
    OptionalInt pduId = Pdu.idIn(command);
    if (pduId.isEmpty() || command.subunit() != AvcFrame.PANEL) {
      outbox.send(message.label(), answerAvc(command));
      return;
    }
    try {
      answerPdu(message.label(), pduId.getAsInt(), command);
    } catch (Rejection e) {
      outbox.send(message.label(), e.status().reject(pduId.getAsInt()));
    } catch (MalformedPacketException e) {
      context.count("malformed");
      outbox.send(message.label(), ErrorStatus.PARAMETER_CONTENT_ERROR.reject(pduId.getAsInt()));
    }
  }

  void save(ByteWriter out) {
    out.u8(labelsAwaitingVersion.size());
    labelsAwaitingVersion.forEach(out::u8);
  }

  void restore(ByteReader in) {
    for (int left = in.u8(); left > 0; left--) {
      listEventsByVersion(in.u8());
    }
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
      if (parties.stream().anyMatch(party -> party.key(key))) {
        return command.echo(AvcCode.ACCEPTED);
      }
    }
    return command.echo(AvcCode.NOT_IMPLEMENTED);
  }

  private void answerPdu(int label, int id, AvcFrame command) {
    PduType type = PduType.of(id).orElse(null);
    Pdu pdu = Pdu.parse(command);
    if (type == null || type.commandType() != command.code() || pdu.fragment() != Fragment.SINGLE) {
      outbox.send(label, ErrorStatus.INVALID_COMMAND.reject(id));
      return;
    }
    ByteReader in = pdu.reader();
    switch (type) {
      case GET_CAPABILITIES -> answerCapabilities(label, in.u8());
      case REGISTER_NOTIFICATION -> notifications.register(label, in);
      case REQUEST_CONTINUING, ABORT_CONTINUING ->
          outbox.send(label, longAnswers.proceed(type, in.u8()));
      default -> outbox.send(label, answerByParty(type, in));
    }
    // A long answer may have ended.
    notifications.flush();
  }

  private void answerCapabilities(int label, int capability) {
    PduType type = PduType.GET_CAPABILITIES;
    if (capability == Pdu.CAPABILITY_COMPANIES) {
      ByteWriter out = ByteWriter.bigEndian().u8(capability).u8(1).u24(Pdu.BLUETOOTH_SIG);
      outbox.send(label, new Pdu(type, out.toArray()).toFrame(AvcCode.STABLE));
    } else if (capability != Pdu.CAPABILITY_EVENTS) {
      outbox.send(label, ErrorStatus.INVALID_PARAMETER.reject(type.id()));
    } else if (notifications.offered().stream().allMatch(EventId::isOld)) {
      listEvents(label);
    } else {
      listEventsByVersion(label);
    }
  }

  /** Only a peer newer than 1.3 may hear of the later events. */
  private void listEventsByVersion(int label) {
    if (labelsAwaitingVersion.add(label)) {
      peer.versionSettled().thenRun(() -> listEvents(label));
    }
  }

  private void listEvents(int label) {
    labelsAwaitingVersion.remove(label);
    Set<EventId> events = notifications.offered();
    ByteWriter out = ByteWriter.bigEndian().u8(Pdu.CAPABILITY_EVENTS).u8(events.size());
    events.forEach(event -> out.u8(event.id()));
    outbox.send(label, new Pdu(PduType.GET_CAPABILITIES, out.toArray()).toFrame(AvcCode.STABLE));
  }

  private AvcFrame answerByParty(PduType type, ByteReader parameters) {
    for (Party party : parties) {
      Optional<byte[]> answer = party.answer(type, parameters);
      if (answer.isPresent()) {
        return longAnswers.begin(type, answer.get());
      }
    }
    return ErrorStatus.INVALID_COMMAND.reject(type.id());
  }
}
