package bt.profile.spp.rfcomm;

import bt.api.io.ByteReader;

/** The control channel of a session: answers the peer's messages (RFCOMM 1.2, 4.3). */
final class Control {
  private final Session session;

  Control(Session session) {
    this.session = session;
  }

  /** TS 07.10 lets a frame hold several. */
  void received(byte[] information) {
    ByteReader in = ByteReader.littleEndian(information);
    while (in.hasRemaining()) {
      Message message = Message.parse(in);
      switch (message.type()) {
        case Message.PN -> negotiation(message);
        case Message.MSC -> modemStatus(message);
        case Message.NSC -> session.context.count("not-supported");
        default -> {
          if (message.isCommand()) {
            session.send(answer(message));
          }
        }
      }
    }
  }

  private void negotiation(Message message) {
    Negotiation terms = Negotiation.parse(message);
    if (terms.dlci() == 0) {
      // It has no terms, and a DM for it would end the session.
      session.context.count("unexpected");
    } else if (message.isCommand()) {
      session
          .findOrExpect(terms.dlci())
          .ifPresentOrElse(
              dlc -> dlc.negotiate(terms), () -> session.send(Frame.of(terms.dlci(), Frame.DM)));
    } else {
      session.find(terms.dlci()).ifPresent(dlc -> dlc.negotiated(terms));
    }
  }

  private void modemStatus(Message message) {
    ByteReader in = message.reader();
    int dlci = in.u8() >> 2;
    int signals = in.u8();
    if (message.isCommand()) {
      session.send(message.response(message.value()));
    }
    session.find(dlci).ifPresent(dlc -> dlc.modemStatus(message.isCommand(), signals));
  }

  private Message answer(Message command) {
    return switch (command.type()) {
      case Message.TEST -> command.response(command.value());
      case Message.FC_ON, Message.FC_OFF -> {
        session.setStopped(command.type() == Message.FC_OFF);
        yield command.response(new byte[0]);
      }
      case Message.RLS -> command.response(command.reader().bytes(2));
      case Message.RPN ->
          session
              .findOrExpect(command.reader().u8() >> 2)
              .map(dlc -> dlc.port)
              .orElseGet(PortSettings::new)
              .answer(command);
      default -> command.notSupported();
    };
  }
}
