package bt.radio.air.classic;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.io.ByteReader;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntSupplier;

/** Looking for discoverable devices (7.1.1, 7.1.2). Each answers again in every period. */
final class Inquiry {
  private static final Duration PERIOD = Duration.ofMillis(1280);
  private static final int PAGE_SCAN_R1 = 1;

  private final Chip chip;
  private final EventFilters filters;
  private final Alarm period;
  private final IntSupplier resultMode;
  private final Set<Address> found = new HashSet<>();
  private int accessCode;
  private int periodsLeft;
  private int responseLimit;

  Inquiry(Chip chip, EventFilters filters) {
    this.chip = chip;
    this.filters = filters;
    this.period = new Alarm(chip, this::nextPeriod);
    int lastMode = chip.model().modern() ? 2 : 1;
    resultMode = chip.setting(Opcode.READ_INQUIRY_MODE, Opcode.WRITE_INQUIRY_MODE, 0, 0, lastMode);
    chip.on(Opcode.INQUIRY, this::start);
    chip.on(
        Opcode.INQUIRY_CANCEL,
        in -> {
          Refusal.allowed(period.isSet());
          period.cancel();
        });
    chip.when(Signal.SCAN_ENABLE_CHANGED, () -> listen(false));
  }

  private void start(ByteReader in) {
    int code = LocalDevice.accessCode(in);
    int length = Refusal.within(in.u8(), 1, 0x30);
    Refusal.allowed(!period.isSet());
    accessCode = code;
    periodsLeft = length;
    responseLimit = in.u8();
    found.clear();
    nextPeriod();
  }

  private void nextPeriod() {
    if (periodsLeft-- == 0) {
      complete();
    } else {
      period.set(PERIOD);
      listen(true);
    }
  }

  private void listen(boolean repeat) {
    if (!period.isSet()) {
      return;
    }
    for (LocalDevice other : chip.inRange(LocalDevice.class)) {
      if (other.isDiscoverableBy(accessCode)
          && filters.reports(other)
          && chip.hostKeepsUp()
          && (found.add(other.chip().address()) || repeat)) {
        report(other);
        if (found.size() == responseLimit) {
          complete();
          return;
        }
      }
    }
  }

  private void report(LocalDevice other) {
    int mode = resultMode.getAsInt();
    boolean extended = mode == 2 && other.extendedResponse()[0] != 0;
    Event plain = mode == 0 ? Event.INQUIRY_RESULT : Event.INQUIRY_RESULT_WITH_RSSI;
    chip.emit(
        extended ? Event.EXTENDED_INQUIRY_RESULT : plain,
        out -> {
          out.u8(1).address(other.chip().address()).u8(PAGE_SCAN_R1).zeros(mode == 0 ? 2 : 1);
          out.u24(other.deviceClass()).u16(0);
          if (mode != 0) {
            out.u8(Chip.RSSI);
          }
          if (extended) {
            out.bytes(other.extendedResponse());
          }
        });
  }

  private void complete() {
    period.cancel();
    chip.emit(Event.INQUIRY_COMPLETE, out -> out.u8(Status.SUCCESS));
  }
}
