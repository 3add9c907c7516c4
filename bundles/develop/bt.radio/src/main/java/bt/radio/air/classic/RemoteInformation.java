package bt.radio.air.classic;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Identity;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Links;
import java.util.function.IntConsumer;

/** Asking a Classic peer about itself (7.1.19 to 7.1.24). */
record RemoteInformation(Chip chip, Links.Of<ClassicEnd> links, Pager pager) {
  private static final int BEST_LINK_QUALITY = 0xFF;

  void addCommands() {
    chip.on(Opcode.REMOTE_NAME_REQUEST, this::requestName);
    chip.answer(Opcode.REMOTE_NAME_REQUEST_CANCEL, this::cancelName);
    ask(
        Opcode.READ_REMOTE_FEATURES,
        Event.REMOTE_FEATURES_COMPLETE,
        (peer, in, out) -> out.u64(peer.features(0)));
    ask(
        Opcode.READ_REMOTE_EXTENDED_FEATURES,
        Event.REMOTE_EXTENDED_FEATURES_COMPLETE,
        (peer, in, out) -> peer.writeFeatures(in.u8(), out));
    ask(Opcode.READ_CLOCK_OFFSET, Event.CLOCK_OFFSET_COMPLETE, (peer, in, out) -> out.u16(0));
    links.answer(Opcode.READ_LINK_QUALITY, (end, in, out) -> out.u8(BEST_LINK_QUALITY));
  }

  private void ask(Opcode opcode, Event event, Links.Handler<Identity> answer) {
    links.on(
        opcode,
        (end, in) ->
            end.report(
                event, Status.SUCCESS, out -> answer.run(end.peer().chip().identity(), in, out)));
  }

  private void requestName(ByteReader in) {
    Address target = in.address();
    Refusal.within(in.u8(), 0, 2);
    IntConsumer failed = status -> completeName(status, target, new byte[LocalDevice.NAME_SIZE]);
    ClassicEnd.find(links, target)
        .ifPresentOrElse(
            end -> reportName(end.peer().chip()),
            () -> pager.page(Pager.Purpose.NAME, target, this::reached, failed));
  }

  private void reached(Chip peer) {
    if (chip.model().modern()) {
      long features = peer.identity().features(1);
      chip.emit(Event.REMOTE_HOST_FEATURES, out -> out.address(peer.address()).u64(features));
    }
    reportName(peer);
  }

  private void reportName(Chip peer) {
    completeName(Status.SUCCESS, peer.address(), peer.part(LocalDevice.class).name());
  }

  private void cancelName(ByteReader in, ByteWriter out) {
    Address target = in.address();
    out.address(target);
    Refusal.valid(pager.fail(Pager.Purpose.NAME, target, Status.UNKNOWN_CONNECTION));
  }

  private void completeName(int status, Address peer, byte[] name) {
    chip.emit(Event.REMOTE_NAME_COMPLETE, out -> out.u8(status).address(peer).bytes(name));
  }
}
