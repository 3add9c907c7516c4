package bt.radio.air;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.function.BiConsumer;

/** Asking a Classic peer about itself (7.1.19 to 7.1.24). */
final class RemoteInformation {
  private static final int BEST_LINK_QUALITY = 0xFF;

  private final Controller self;

  RemoteInformation(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.on(Opcode.REMOTE_NAME_REQUEST, this::requestName);
    commands.answer(Opcode.REMOTE_NAME_REQUEST_CANCEL, this::cancelName);
    commands.on(
        Opcode.READ_REMOTE_FEATURES,
        in ->
            ask(in, EventCode.REMOTE_FEATURES_COMPLETE, (peer, out) -> out.u64(peer.features(0))));
    commands.on(
        Opcode.READ_REMOTE_EXTENDED_FEATURES,
        in ->
            ask(
                in,
                EventCode.REMOTE_EXTENDED_FEATURES_COMPLETE,
                (peer, out) -> peer.writeFeatures(in.u8(), out)));
    commands.on(
        Opcode.READ_CLOCK_OFFSET,
        in -> ask(in, EventCode.CLOCK_OFFSET_COMPLETE, (peer, out) -> out.u16(0)));
    commands.answer(
        Opcode.READ_LINK_QUALITY,
        (in, out) -> {
          self.links.named(ClassicEnd.class, in, out);
          out.u8(BEST_LINK_QUALITY);
        });
  }

  private void ask(ByteReader in, EventCode event, BiConsumer<Identity, ByteWriter> answer) {
    ClassicEnd end = self.links.named(ClassicEnd.class, in);
    self.emit(
        event,
        out -> answer.accept(end.peer().owner.identity, out.u8(Status.SUCCESS).u16(end.handle)));
  }

  private void requestName(ByteReader in) {
    Address target = in.address();
    Refusal.within(in.u8(), 0, 2);
    ClassicEnd end = self.links.classicTo(target);
    if (end != null) {
      completeName(Status.SUCCESS, target, end.peer().owner.settings.name);
      return;
    }
    self.pager.page(
        Pager.Purpose.NAME,
        target,
        this::reached,
        status -> completeName(status, target, new byte[ClassicSettings.NAME_SIZE]));
  }

  private void reached(Controller peer) {
    if (self.model.modern()) {
      self.emit(
          EventCode.REMOTE_HOST_FEATURES,
          out -> out.address(peer.address()).u64(peer.identity.features(1)));
    }
    completeName(Status.SUCCESS, peer.address(), peer.settings.name);
  }

  private void cancelName(ByteReader in, ByteWriter out) {
    Address target = in.address();
    out.address(target);
    Refusal.valid(self.pager.fail(Pager.Purpose.NAME, target, Status.UNKNOWN_CONNECTION));
  }

  private void completeName(int status, Address peer, byte[] name) {
    self.emit(EventCode.REMOTE_NAME_COMPLETE, out -> out.u8(status).address(peer).bytes(name));
  }
}
