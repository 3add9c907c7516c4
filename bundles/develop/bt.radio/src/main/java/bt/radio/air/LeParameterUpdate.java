package bt.radio.air;

import static bt.radio.air.Refusal.allowed;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.List;

/** Changing an LE link's timing: the central decides, and the peripheral asks (7.8.18, 7.8.31). */
final class LeParameterUpdate {
  private final Controller self;

  LeParameterUpdate(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.on(Opcode.LE_CONNECTION_UPDATE, this::update);
    commands.answer(
        Opcode.LE_REMOTE_PARAMETER_REPLY,
        (in, out) -> apply(asked(in, out).peripheral, ConnectionParameters.read(in)));
    commands.answer(
        Opcode.LE_REMOTE_PARAMETER_NEGATIVE_REPLY,
        (in, out) -> reject(asked(in, out), Refusal.within(in.u8(), 1, 0xFF)));
  }

  private void update(ByteReader in) {
    LeEnd end = self.links.named(LeEnd.class, in);
    ConnectionParameters wanted = ConnectionParameters.read(in);
    LeLink link = end.link;
    if (!end.isCentral()) {
      request(link, wanted);
      return;
    }
    if (link.parameterRequest.isRunning()) {
      reject(link, Status.PROCEDURE_COLLISION);
    }
    apply(end, wanted);
  }

  private static void request(LeLink link, ConnectionParameters wanted) {
    allowed(!link.parameterRequest.isRunning());
    LowEnergy central = link.central.owner.le;
    if (!central.wants(LeEvent.REMOTE_PARAMETER_REQUEST)) {
      reject(link, Status.UNSUPPORTED_REMOTE_FEATURE);
      return;
    }
    link.await(link.parameterRequest);
    central.emit(
        LeEvent.REMOTE_PARAMETER_REQUEST,
        out -> wanted.writeChosen(out.u16(link.central.handle).u16(wanted.minInterval())));
  }

  private LeLink asked(ByteReader in, ByteWriter out) {
    LeEnd end = self.links.named(LeEnd.class, in, out);
    allowed(end.isCentral() && end.link.parameterRequest.isRunning());
    return end.link;
  }

  private static void apply(LeEnd requester, ConnectionParameters timing) {
    LeLink link = requester.link;
    link.parameterRequest.cancel();
    List<LeEnd> told = timing.hasSameEffectAs(link.timing) ? List.of(requester) : link.ends();
    link.timing = timing;
    told.forEach(end -> complete(end, Status.SUCCESS));
  }

  private static void reject(LeLink link, int reason) {
    link.parameterRequest.cancel();
    complete(link.peripheral, reason);
  }

  private static void complete(LeEnd end, int status) {
    end.owner.le.emit(
        LeEvent.CONNECTION_UPDATE_COMPLETE,
        out -> end.link.timing.writeChosen(out.u8(status).u16(end.handle)));
  }
}
