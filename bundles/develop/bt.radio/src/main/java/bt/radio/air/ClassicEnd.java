package bt.radio.air;

import bt.api.Address;
import bt.api.io.ByteWriter;
import java.util.function.Consumer;

/** One end of a Classic link. */
final class ClassicEnd extends LinkEnd {
  /** The payload of a 3-DH5 packet. */
  private static final int AIR_PAYLOAD = 1021;

  final ClassicLink link;
  int policy;
  int flushTimeout;

  ClassicEnd(Controller owner, ClassicLink link) {
    super(owner, owner.links.classicBuffers);
    this.link = link;
    this.policy = owner.settings.defaultLinkPolicy;
  }

  @Override
  ClassicEnd peer() {
    return this == link.caller ? link.callee : link.caller;
  }

  Address peerAddress() {
    return peer().owner.address();
  }

  boolean isCentral() {
    return (this == link.caller) != link.rolesSwitched;
  }

  int role() {
    return isCentral() ? 0 : 1;
  }

  /** Sends an event whose parameters begin with the peer's address. */
  void emitAboutPeer(EventCode event, Consumer<ByteWriter> rest) {
    owner.emit(event, out -> rest.accept(out.address(peerAddress())));
  }

  void emitRoleChange(int status) {
    owner.emit(EventCode.ROLE_CHANGE, out -> out.u8(status).address(peerAddress()).u8(role()));
  }

  @Override
  int airPayload() {
    return AIR_PAYLOAD;
  }

  @Override
  boolean accepts(int boundary) {
    // The non-flushable start, 0b00, came with 2.1.
    return boundary != 0b11 && (boundary != 0b00 || owner.model.modern());
  }

  @Override
  void closing(int reason) {
    if (link.authentication != null) {
      link.authentication.fail(reason);
    }
  }
}
