package bt.radio.air;

import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.flag;
import static bt.radio.air.Refusal.present;
import static bt.radio.air.Refusal.require;
import static bt.radio.air.Refusal.within;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.List;

/** The commands that authenticate and encrypt a Classic link. */
final class ClassicSecurity {
  private static final int KEY_SIZE = 16;
  private static final int E0 = 1;
  private static final int AES_CCM = 2;

  /** A host's answer to the question that is open for it. */
  private interface Answer {
    void give(Authentication procedure, ClassicEnd end, ByteReader in);
  }

  private final Controller self;

  ClassicSecurity(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.on(
        Opcode.AUTHENTICATION_REQUESTED,
        in -> Authentication.request(self.links.named(ClassicEnd.class, in)));
    commands.on(Opcode.SET_CONNECTION_ENCRYPTION, this::setEncryption);
    reply(
        Opcode.LINK_KEY_REPLY, EventCode.LINK_KEY_REQUEST, (it, end, in) -> it.key(end, in.rest()));
    reply(
        Opcode.LINK_KEY_NEGATIVE_REPLY, EventCode.LINK_KEY_REQUEST, (it, end, in) -> it.noKey(end));
    reply(
        Opcode.PIN_CODE_REPLY,
        EventCode.PIN_CODE_REQUEST,
        (it, end, in) -> it.pin(end, in.bytes(within(in.u8(), 1, 16))));
    reply(
        Opcode.PIN_CODE_NEGATIVE_REPLY, EventCode.PIN_CODE_REQUEST, (it, end, in) -> it.noPin(end));
    if (self.model.modern()) {
      commands.answer(Opcode.READ_ENCRYPTION_KEY_SIZE, this::readKeySize);
      installSimplePairing();
    }
  }

  private void installSimplePairing() {
    Answer decline = (it, end, in) -> it.fail(Status.AUTHENTICATION_FAILURE);
    reply(
        Opcode.IO_CAPABILITY_REPLY,
        EventCode.IO_CAPABILITY_REQUEST,
        (it, end, in) -> it.simplePairing().capabilities(end, readCapabilities(in)));
    reply(
        Opcode.IO_CAPABILITY_NEGATIVE_REPLY,
        EventCode.IO_CAPABILITY_REQUEST,
        (it, end, in) -> it.fail(within(in.u8(), 1, 0xFF)));
    reply(
        Opcode.USER_CONFIRMATION_REPLY,
        EventCode.USER_CONFIRMATION_REQUEST,
        (it, end, in) -> it.simplePairing().confirmed(end));
    reply(Opcode.USER_CONFIRMATION_NEGATIVE_REPLY, EventCode.USER_CONFIRMATION_REQUEST, decline);
    reply(
        Opcode.USER_PASSKEY_REPLY,
        EventCode.USER_PASSKEY_REQUEST,
        (it, end, in) ->
            it.simplePairing().passkey(end, within((int) in.u32(), 0, SimplePairing.VALUES - 1)));
    reply(Opcode.USER_PASSKEY_NEGATIVE_REPLY, EventCode.USER_PASSKEY_REQUEST, decline);
    reply(
        Opcode.SEND_KEYPRESS_NOTIFICATION,
        EventCode.USER_PASSKEY_REQUEST,
        (it, end, in) -> it.simplePairing().keypress(end, within(in.u8(), 0, 4)));
  }

  private static SimplePairing.Capabilities readCapabilities(ByteReader in) {
    int io = within(in.u8(), 0, 3);
    int outOfBand = within(in.u8(), 0, 3);
    int requirements = within(in.u8(), 0, 5);
    require(outOfBand == 0, Status.UNSUPPORTED_VALUE);
    return new SimplePairing.Capabilities(io, requirements);
  }

  private void reply(Opcode opcode, EventCode question, Answer answer) {
    self.commands.answer(
        opcode,
        (in, out) -> {
          Address peer = in.address();
          out.address(peer);
          ClassicEnd end = present(self.links.classicTo(peer), Status.UNKNOWN_CONNECTION);
          Authentication procedure = present(end.link.authentication, Status.DISALLOWED);
          allowed(procedure.awaits(end, question));
          answer.give(procedure, end, in);
        });
  }

  private void setEncryption(ByteReader in) {
    ClassicEnd end = self.links.named(ClassicEnd.class, in);
    boolean enable = flag(in.u8());
    ClassicLink link = end.link;
    allowed(link.key != null);
    require(
        enable || !link.encrypted || !link.usesSecureConnections(),
        Status.ENCRYPTION_MODE_NOT_ACCEPTABLE);
    List<ClassicEnd> told = enable == link.encrypted ? List.of(end) : link.ends();
    link.encrypted = enable;
    int cipher = link.usesSecureConnections() ? AES_CCM : E0;
    for (ClassicEnd each : told) {
      each.owner.emit(
          EventCode.ENCRYPTION_CHANGE,
          out -> out.u8(Status.SUCCESS).u16(each.handle).u8(enable ? cipher : 0));
    }
  }

  private void readKeySize(ByteReader in, ByteWriter out) {
    allowed(self.links.named(ClassicEnd.class, in, out).link.encrypted);
    out.u8(KEY_SIZE);
  }
}
