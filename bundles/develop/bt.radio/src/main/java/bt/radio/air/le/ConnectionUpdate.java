package bt.radio.air.le;

import bt.api.Alarm;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import bt.radio.air.link.Links;
import java.util.List;

/** An LE link's timing: the central decides, and the peripheral asks (7.8.18, 7.8.31). */
final class ConnectionUpdate implements Link.Procedure {
  private final LeEnd central;

  /** Runs while the central's host owes an answer. */
  private final Alarm request;

  private ConnectionParameters timing;

  ConnectionUpdate(LeEnd central, ConnectionParameters timing) {
    this.central = central;
    this.request = central.responseTimer();
    this.timing = timing;
  }

  static void addCommands(Links.Of<LeEnd> links) {
    links.on(
        Opcode.LE_CONNECTION_UPDATE,
        (end, in) ->
            end.procedure(ConnectionUpdate.class).update(end, ConnectionParameters.read(in)));
    links.answer(
        Opcode.LE_REMOTE_PARAMETER_REPLY,
        (end, in, out) -> asking(end).apply(end.peer(), ConnectionParameters.read(in)));
    links.answer(
        Opcode.LE_REMOTE_PARAMETER_NEGATIVE_REPLY,
        (end, in, out) -> asking(end).reject(Refusal.within(in.u8(), 1, 0xFF)));
  }

  @Override
  public void linkEnding(int reason) {
    request.cancel();
  }

  private static ConnectionUpdate asking(LeEnd end) {
    ConnectionUpdate update = end.procedure(ConnectionUpdate.class);
    Refusal.allowed(end == update.central && update.request.isSet());
    return update;
  }

  private void update(LeEnd end, ConnectionParameters wanted) {
    if (end != central) {
      askCentral(wanted);
      return;
    }
    if (request.isSet()) {
      reject(Status.PROCEDURE_COLLISION);
    }
    apply(end, wanted);
  }

  private void askCentral(ConnectionParameters wanted) {
    Refusal.allowed(!request.isSet());
    Chip chip = central.chip();
    if (!chip.wants(Event.LE_REMOTE_PARAMETER_REQUEST)) {
      reject(Status.UNSUPPORTED_REMOTE_FEATURE);
      return;
    }
    request.set(LeEnd.RESPONSE_TIMEOUT);
    chip.emit(
        Event.LE_REMOTE_PARAMETER_REQUEST,
        out -> wanted.writeChosen(out.u16(central.handle()).u16(wanted.minInterval())));
  }

  private void apply(LeEnd requester, ConnectionParameters next) {
    request.cancel();
    List<LeEnd> told = next.hasSameEffectAs(timing) ? List.of(requester) : central.both();
    timing = next;
    told.forEach(
        end -> end.report(Event.LE_CONNECTION_UPDATE_COMPLETE, Status.SUCCESS, next::writeChosen));
  }

  private void reject(int reason) {
    request.cancel();
    central.peer().report(Event.LE_CONNECTION_UPDATE_COMPLETE, reason, timing::writeChosen);
  }
}
