package bt.radio.air;

import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.present;
import static bt.radio.air.Refusal.require;
import static bt.radio.air.Refusal.valid;
import static bt.radio.air.Refusal.within;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** Roles, sniff mode and the other settings of a Classic link (7.2). */
final class LinkPolicy {
  private static final int ROLE_SWITCH = 1;
  private static final int HOLD = 2;
  private static final int SNIFF = 4;
  private static final int SNIFF_MODE = 2;

  private final Controller self;

  LinkPolicy(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.answer(
        Opcode.READ_DEFAULT_LINK_POLICY, (in, out) -> out.u16(self.settings.defaultLinkPolicy));
    commands.on(
        Opcode.WRITE_DEFAULT_LINK_POLICY, in -> self.settings.defaultLinkPolicy = policy(in));
    commands.answer(Opcode.READ_LINK_POLICY, (in, out) -> out.u16(end(in, out).policy));
    commands.answer(Opcode.WRITE_LINK_POLICY, (in, out) -> end(in, out).policy = policy(in));
    commands.answer(Opcode.ROLE_DISCOVERY, (in, out) -> out.u8(end(in, out).role()));
    commands.on(Opcode.SWITCH_ROLE, this::switchRole);
    commands.on(Opcode.SNIFF_MODE, this::enterSniff);
    commands.on(Opcode.EXIT_SNIFF_MODE, this::exitSniff);
    commands.on(Opcode.CHANGE_PACKET_TYPE, this::changePacketType);
    commands.answer(Opcode.READ_FLUSH_TIMEOUT, (in, out) -> out.u16(end(in, out).flushTimeout));
    commands.answer(
        Opcode.WRITE_FLUSH_TIMEOUT,
        (in, out) -> end(in, out).flushTimeout = within(in.u16(), 0, 0x07FF));
    commands.answer(
        Opcode.READ_SUPERVISION_TIMEOUT,
        (in, out) -> out.u16(end(in, out).link.supervisionTimeout));
    commands.answer(Opcode.WRITE_SUPERVISION_TIMEOUT, this::writeSupervisionTimeout);
  }

  private ClassicEnd end(ByteReader in, ByteWriter out) {
    return self.links.named(ClassicEnd.class, in, out);
  }

  private static int policy(ByteReader in) {
    int policy = in.u16();
    require((policy & HOLD) == 0, Status.UNSUPPORTED_VALUE);
    return policy & (ROLE_SWITCH | SNIFF);
  }

  private void switchRole(ByteReader in) {
    ClassicEnd end = present(self.links.classicTo(in.address()), Status.UNKNOWN_CONNECTION);
    int role = within(in.u8(), 0, 1);
    ClassicLink link = end.link;
    allowed(role != end.role() && (end.policy & ROLE_SWITCH) != 0 && link.sniffInterval == 0);
    if ((end.peer().policy & ROLE_SWITCH) == 0) {
      end.emitRoleChange(Status.ROLE_CHANGE_NOT_ALLOWED);
      return;
    }
    link.rolesSwitched = !link.rolesSwitched;
    link.supervisionTimeout = ClassicLink.DEFAULT_SUPERVISION_TIMEOUT;
    link.ends().forEach(each -> each.emitRoleChange(Status.SUCCESS));
  }

  private void enterSniff(ByteReader in) {
    ClassicEnd end = self.links.named(ClassicEnd.class, in);
    int max = within(in.u16(), 2, 0xFFFE);
    int min = within(in.u16(), 2, max);
    valid(max % 2 == 0 && min % 2 == 0);
    within(in.u16(), 1, 0x7FFF);
    within(in.u16(), 0, 0x7FFF);
    allowed((end.policy & SNIFF) != 0 && end.link.sniffInterval == 0);
    if ((end.peer().policy & SNIFF) == 0) {
      emitMode(end, Status.PDU_NOT_ALLOWED);
    } else {
      changeMode(end.link, max);
    }
  }

  private void exitSniff(ByteReader in) {
    ClassicLink link = self.links.named(ClassicEnd.class, in).link;
    allowed(link.sniffInterval != 0);
    changeMode(link, 0);
  }

  private static void changeMode(ClassicLink link, int sniffInterval) {
    link.sniffInterval = sniffInterval;
    link.ends().forEach(end -> emitMode(end, Status.SUCCESS));
  }

  private static void emitMode(ClassicEnd end, int status) {
    int interval = end.link.sniffInterval;
    end.owner.emit(
        EventCode.MODE_CHANGE,
        out -> out.u8(status).u16(end.handle).u8(interval == 0 ? 0 : SNIFF_MODE).u16(interval));
  }

  private void changePacketType(ByteReader in) {
    ClassicEnd end = self.links.named(ClassicEnd.class, in);
    self.emit(
        EventCode.PACKET_TYPE_CHANGED, out -> out.u8(Status.SUCCESS).u16(end.handle).u16(in.u16()));
  }

  private void writeSupervisionTimeout(ByteReader in, ByteWriter out) {
    ClassicEnd end = end(in, out);
    allowed(end.isCentral());
    int timeout = in.u16();
    end.link.supervisionTimeout = timeout;
    ClassicEnd far = end.peer();
    if (far.owner.model.modern()) {
      far.owner.emit(
          EventCode.SUPERVISION_TIMEOUT_CHANGED, event -> event.u16(far.handle).u16(timeout));
    }
  }
}
