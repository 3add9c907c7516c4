package bt.radio.air;

import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.within;

import bt.api.Address;
import bt.api.io.ByteReader;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** Looking for discoverable devices (7.1.1, 7.1.2). Each answers again in every period. */
final class Inquiry {
  private static final Duration PERIOD = Duration.ofMillis(1280);
  private static final int PAGE_SCAN_R1 = 1;

  private final Controller self;
  private final Alarm alarm;
  private final Set<Address> found = new HashSet<>();
  private int accessCode;
  private int periodsLeft;
  private int responseLimit;

  Inquiry(Controller self) {
    this.self = self;
    this.alarm = self.alarm();
  }

  void install(Commands commands) {
    commands.on(Opcode.INQUIRY, this::start);
    commands.on(
        Opcode.INQUIRY_CANCEL,
        in -> {
          allowed(periodsLeft > 0);
          stop();
        });
  }

  void reportNewcomers() {
    listen(false);
  }

  private void start(ByteReader in) {
    int code = ClassicSettings.accessCode(in);
    int length = within(in.u8(), 1, 0x30);
    allowed(periodsLeft == 0);
    accessCode = code;
    periodsLeft = length;
    responseLimit = in.u8();
    found.clear();
    beginPeriod();
  }

  private void beginPeriod() {
    alarm.set(
        PERIOD,
        () -> {
          if (--periodsLeft == 0) {
            complete();
          } else {
            beginPeriod();
          }
        });
    listen(true);
  }

  private void listen(boolean repeat) {
    if (periodsLeft == 0) {
      return;
    }
    for (Controller other : self.air.othersThan(self)) {
      if (other.settings.discoverableBy(accessCode)
          && self.settings.filters.reports(other)
          && self.hasRoomForReports()
          && (found.add(other.address()) || repeat)) {
        report(other.address(), other.settings);
        if (found.size() == responseLimit) {
          complete();
          return;
        }
      }
    }
  }

  private void report(Address address, ClassicSettings theirs) {
    int mode = self.settings.inquiryMode.value;
    boolean extended = mode == 2 && theirs.extendedResponse[0] != 0;
    EventCode plain = mode == 0 ? EventCode.INQUIRY_RESULT : EventCode.INQUIRY_RESULT_WITH_RSSI;
    self.emit(
        extended ? EventCode.EXTENDED_INQUIRY_RESULT : plain,
        out -> {
          out.u8(1).address(address).u8(PAGE_SCAN_R1).zeros(mode == 0 ? 2 : 1);
          out.u24(theirs.deviceClass).u16(0);
          if (mode != 0) {
            out.u8(Air.RSSI);
          }
          if (extended) {
            out.bytes(theirs.extendedResponse);
          }
        });
  }

  private void complete() {
    stop();
    self.emit(EventCode.INQUIRY_COMPLETE, out -> out.u8(Status.SUCCESS));
  }

  private void stop() {
    periodsLeft = 0;
    alarm.cancel();
  }
}
