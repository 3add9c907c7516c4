package bt.radio.air.classic;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Links;

/** The commands that authenticate and encrypt a Classic link. */
final class SecurityCommands {
  /** A host's answer to the question that is open for it. */
  private interface Answer {
    void give(ClassicSecurity security, ClassicEnd end, ByteReader in);
  }

  private final Chip chip;
  private final Links.Of<ClassicEnd> links;

  SecurityCommands(Chip chip, Links.Of<ClassicEnd> links) {
    this.chip = chip;
    this.links = links;
    links.on(Opcode.AUTHENTICATION_REQUESTED, (end, in) -> of(end).authenticate(end));
    links.on(
        Opcode.SET_CONNECTION_ENCRYPTION,
        (end, in) -> of(end).setEncryption(end, Refusal.flag(in.u8())));
    reply(Opcode.LINK_KEY_REPLY, Event.LINK_KEY_REQUEST, ClassicSecurity::key);
    reply(Opcode.LINK_KEY_NEGATIVE_REPLY, Event.LINK_KEY_REQUEST, (it, end, in) -> it.noKey(end));
    reply(Opcode.PIN_CODE_REPLY, Event.PIN_CODE_REQUEST, ClassicSecurity::pin);
    reply(Opcode.PIN_CODE_NEGATIVE_REPLY, Event.PIN_CODE_REQUEST, (it, end, in) -> it.noPin(end));
    if (chip.model().modern()) {
      Answer confirm = (it, end, in) -> it.confirmed(end);
      Answer decline = (it, end, in) -> it.fail(Status.AUTHENTICATION_FAILURE);
      Answer refuse = (it, end, in) -> it.fail(Refusal.within(in.u8(), 1, 0xFF));
      reply(Opcode.IO_CAPABILITY_REPLY, Event.IO_CAPABILITY_REQUEST, ClassicSecurity::capabilities);
      reply(Opcode.IO_CAPABILITY_NEGATIVE_REPLY, Event.IO_CAPABILITY_REQUEST, refuse);
      reply(Opcode.USER_CONFIRMATION_REPLY, Event.USER_CONFIRMATION_REQUEST, confirm);
      reply(Opcode.USER_CONFIRMATION_NEGATIVE_REPLY, Event.USER_CONFIRMATION_REQUEST, decline);
      reply(Opcode.USER_PASSKEY_REPLY, Event.USER_PASSKEY_REQUEST, ClassicSecurity::passkey);
      reply(Opcode.USER_PASSKEY_NEGATIVE_REPLY, Event.USER_PASSKEY_REQUEST, decline);
      reply(
          Opcode.SEND_KEYPRESS_NOTIFICATION, Event.USER_PASSKEY_REQUEST, ClassicSecurity::keypress);
      links.answer(Opcode.READ_ENCRYPTION_KEY_SIZE, (end, in, out) -> out.u8(of(end).keySize()));
    }
  }

  private static ClassicSecurity of(ClassicEnd end) {
    return end.procedure(ClassicSecurity.class);
  }

  private void reply(Opcode opcode, Event question, Answer answer) {
    chip.answer(
        opcode,
        (in, out) -> {
          Address peer = in.address();
          out.address(peer);
          ClassicEnd end = ClassicEnd.to(links, peer);
          Refusal.allowed(of(end).awaits(end, question));
          answer.give(of(end), end, in);
        });
  }
}
