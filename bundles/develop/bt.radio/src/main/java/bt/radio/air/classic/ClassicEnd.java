package bt.radio.air.classic;

import static bt.radio.air.hci.Refusal.allowed;
import static bt.radio.air.hci.Refusal.within;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import bt.radio.air.link.LinkEnd;
import bt.radio.air.link.Links;
import java.util.Optional;
import java.util.function.Consumer;

/** One end of a Classic link, with its role, its mode and its other settings (7.2). */
final class ClassicEnd extends LinkEnd<ClassicEnd> {
  /** The payload of a 3-DH5 packet. */
  private static final int AIR_PAYLOAD = 1021;

  private static final int DEFAULT_SUPERVISION_TIMEOUT = 0x7D00;
  private static final int ROLE_SWITCH = 1;
  private static final int HOLD = 2;
  private static final int SNIFF = 4;
  private static final int SNIFF_MODE = 2;

  /** A controller's default link policy, and the commands that change its ends. */
  static final class Policy {
    private int forNewLinks;

    Policy(Chip chip, Links.Of<ClassicEnd> links) {
      chip.answer(Opcode.READ_DEFAULT_LINK_POLICY, (in, out) -> out.u16(forNewLinks));
      chip.on(Opcode.WRITE_DEFAULT_LINK_POLICY, in -> forNewLinks = readPolicy(in));
      chip.on(Opcode.SWITCH_ROLE, in -> ClassicEnd.to(links, in.address()).switchRole(in));
      links.answer(Opcode.READ_LINK_POLICY, (end, in, out) -> out.u16(end.policy));
      links.answer(Opcode.WRITE_LINK_POLICY, (end, in, out) -> end.policy = readPolicy(in));
      links.answer(Opcode.ROLE_DISCOVERY, (end, in, out) -> out.u8(end.role()));
      links.on(Opcode.SNIFF_MODE, ClassicEnd::enterSniff);
      links.on(Opcode.EXIT_SNIFF_MODE, (end, in) -> end.exitSniff());
      links.on(
          Opcode.CHANGE_PACKET_TYPE,
          (end, in) ->
              end.report(Event.PACKET_TYPE_CHANGED, Status.SUCCESS, out -> out.u16(in.u16())));
      links.answer(Opcode.READ_FLUSH_TIMEOUT, (end, in, out) -> out.u16(end.flushTimeout));
      links.answer(
          Opcode.WRITE_FLUSH_TIMEOUT,
          (end, in, out) -> end.flushTimeout = within(in.u16(), 0, 0x7FF));
      links.answer(Opcode.READ_SUPERVISION_TIMEOUT, (end, in, out) -> out.u16(end.supervision));
      links.answer(Opcode.WRITE_SUPERVISION_TIMEOUT, (end, in, out) -> end.supervise(in.u16()));
    }
  }

  private boolean central;
  private int policy;
  private int flushTimeout;
  private int supervision = DEFAULT_SUPERVISION_TIMEOUT;

  /** In slots; zero in active mode. */
  private int sniffInterval;

  ClassicEnd(Link<ClassicEnd> link, Chip chip, Policy defaults, boolean central) {
    super(link, chip, Bearer.CLASSIC);
    this.policy = defaults.forNewLinks;
    this.central = central;
  }

  static Optional<ClassicEnd> find(Links.Of<ClassicEnd> links, Address peer) {
    return links.all().stream().filter(end -> end.peerAddress().equals(peer)).findAny();
  }

  static ClassicEnd to(Links.Of<ClassicEnd> links, Address peer) {
    return find(links, peer).orElseThrow(() -> new Refusal(Status.UNKNOWN_CONNECTION));
  }

  Address peerAddress() {
    return peer().chip().address();
  }

  /** Sends an event whose parameters begin with the peer's address. */
  void emitAboutPeer(Event event, Consumer<ByteWriter> rest) {
    chip().emit(event, out -> rest.accept(out.address(peerAddress())));
  }

  void emitRoleChange(int status) {
    chip().emit(Event.ROLE_CHANGE, out -> out.u8(status).address(peerAddress()).u8(role()));
  }

  @Override
  protected int airPayload() {
    return AIR_PAYLOAD;
  }

  private static int readPolicy(ByteReader in) {
    int policy = in.u16();
    Refusal.require((policy & HOLD) == 0, Status.UNSUPPORTED_VALUE);
    return policy & (ROLE_SWITCH | SNIFF);
  }

  private int role() {
    return central ? 0 : 1;
  }

  private void switchRole(ByteReader in) {
    allowed(within(in.u8(), 0, 1) != role() && (policy & ROLE_SWITCH) != 0 && sniffInterval == 0);
    if ((peer().policy & ROLE_SWITCH) == 0) {
      emitRoleChange(Status.ROLE_CHANGE_NOT_ALLOWED);
      return;
    }
    for (ClassicEnd end : both()) {
      end.central = !end.central;
      end.supervision = DEFAULT_SUPERVISION_TIMEOUT;
      end.emitRoleChange(Status.SUCCESS);
    }
  }

  private void enterSniff(ByteReader in) {
    int max = within(in.u16(), 2, 0xFFFE);
    int min = within(in.u16(), 2, max);
    Refusal.valid(max % 2 == 0 && min % 2 == 0);
    within(in.u16(), 1, 0x7FFF);
    within(in.u16(), 0, 0x7FFF);
    allowed((policy & SNIFF) != 0 && sniffInterval == 0);
    if ((peer().policy & SNIFF) == 0) {
      changeMode(Status.PDU_NOT_ALLOWED, 0);
    } else {
      both().forEach(end -> end.changeMode(Status.SUCCESS, max));
    }
  }

  private void exitSniff() {
    allowed(sniffInterval != 0);
    both().forEach(end -> end.changeMode(Status.SUCCESS, 0));
  }

  private void changeMode(int status, int interval) {
    sniffInterval = interval;
    report(Event.MODE_CHANGE, status, out -> out.u8(interval == 0 ? 0 : SNIFF_MODE).u16(interval));
  }

  private void supervise(int timeout) {
    allowed(central);
    both().forEach(end -> end.supervision = timeout);
    Chip far = peer().chip();
    if (far.model().modern()) {
      far.emit(Event.SUPERVISION_TIMEOUT_CHANGED, out -> out.u16(peer().handle()).u16(timeout));
    }
  }
}
