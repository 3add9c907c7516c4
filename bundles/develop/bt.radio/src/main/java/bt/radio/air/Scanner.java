package bt.radio.air;

import static bt.radio.air.LowEnergy.Style.EXTENDED;
import static bt.radio.air.LowEnergy.Style.LEGACY;
import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.flag;
import static bt.radio.air.Refusal.require;
import static bt.radio.air.Refusal.valid;
import static bt.radio.air.Refusal.within;

import bt.api.io.ByteReader;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** LE scanning (7.8.10, 7.8.11, 7.8.64, 7.8.65). */
final class Scanner {
  static final int MAX_LEGACY_INTERVAL = 0x4000;
  static final int MAX_INTERVAL = 0xFFFF;
  private static final int FILTER_SIZE = 1024;
  private static final int FILTER_EACH_PERIOD = 2;

  /** What makes a report a duplicate. Legacy PDUs have no data id, so new data does not count. */
  private record Heard(LeAddress sender, int properties, boolean response, int sid, int dataId) {}

  private record Parameters(boolean active, int ownType, boolean acceptListOnly) {}

  private final Controller self;
  private final Alarm alarm;
  private final Set<Heard> heard = new HashSet<>();
  private Parameters parameters = new Parameters(false, LeAddress.PUBLIC, false);
  private LeAddress own = LeAddress.ZERO;
  private int filterDuplicates;
  private boolean enabled;
  private boolean listening;

  Scanner(Controller self) {
    this.self = self;
    this.alarm = self.alarm();
  }

  /** Checks a scan interval and its window, which have no effect on this air. */
  static void checkTiming(ByteReader in, int maxInterval) {
    int interval = within(in.u16(), 4, maxInterval);
    within(in.u16(), 4, interval);
  }

  void install() {
    LowEnergy le = self.le;
    le.on(LEGACY, Opcode.LE_SET_SCAN_PARAMETERS, this::setLegacyParameters);
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_SCAN_PARAMETERS, this::setExtendedParameters);
    le.on(LEGACY, Opcode.LE_SET_SCAN_ENABLE, in -> setEnable(in, false));
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_SCAN_ENABLE, in -> setEnable(in, true));
  }

  boolean isEnabled() {
    return enabled;
  }

  boolean usesAcceptList() {
    return enabled && parameters.acceptListOnly();
  }

  /** One advertising event of another controller. */
  void hear(AdvertisingSet set) {
    if (!listening || !(self.le.isExtended() || set.parameters.is(AdvertisingParameters.LEGACY))) {
      return;
    }
    set.keepRepeating();
    boolean wanted =
        !parameters.acceptListOnly() || self.le.acceptList.contains(AdvertisingReports.sender(set));
    if (wanted && set.isMeantFor(own) && self.hasRoomForReports()) {
      report(set, false);
      if (parameters.active() && set.answersScan(own)) {
        report(set, true);
      }
    }
  }

  private void report(AdvertisingSet set, boolean response) {
    AdvertisingParameters its = set.parameters;
    int dataId = its.is(AdvertisingParameters.LEGACY) ? 0 : set.dataId;
    if (heard.size() == FILTER_SIZE) {
      heard.clear();
    }
    if (filterDuplicates == 0
        || heard.add(new Heard(set.address, its.properties(), response, its.sid(), dataId))) {
      AdvertisingReports.send(self.le, set, response);
    }
  }

  private void setLegacyParameters(ByteReader in) {
    allowed(!enabled);
    boolean active = flag(in.u8());
    checkTiming(in, MAX_LEGACY_INTERVAL);
    parameters = new Parameters(active, LeAddress.readType(in), readFilterPolicy(in));
  }

  private void setExtendedParameters(ByteReader in) {
    allowed(!enabled);
    int ownType = LeAddress.readType(in);
    boolean acceptListOnly = readFilterPolicy(in);
    require(within(in.u8(), 1, 0xFF) == Phys.LE_1M, Status.UNSUPPORTED_VALUE);
    boolean active = flag(in.u8());
    checkTiming(in, MAX_INTERVAL);
    in.expectEnd();
    parameters = new Parameters(active, ownType, acceptListOnly);
  }

  private static boolean readFilterPolicy(ByteReader in) {
    int policy = within(in.u8(), 0, 3);
    require(policy <= 1, Status.UNSUPPORTED_VALUE);
    return policy == 1;
  }

  private void setEnable(ByteReader in, boolean extended) {
    if (!flag(in.u8())) {
      stop();
      return;
    }
    int filter = within(in.u8(), 0, extended ? FILTER_EACH_PERIOD : 1);
    long duration = extended ? in.u16() * 10L : 0;
    long period = duration > 0 ? in.u16() * 1280L : 0;
    valid(period == 0 ? filter != FILTER_EACH_PERIOD : duration < period);
    own = self.le.ownAddress(parameters.ownType(), self.le.randomAddress);
    if (!enabled) {
      heard.clear();
    }
    enabled = true;
    filterDuplicates = filter;
    listen(Duration.ofMillis(duration), Duration.ofMillis(period));
  }

  private void listen(Duration duration, Duration period) {
    listening = true;
    if (filterDuplicates == FILTER_EACH_PERIOD) {
      heard.clear();
    }
    alarm.cancel();
    if (!duration.isZero()) {
      alarm.set(duration, () -> rest(duration, period));
    }
    self.air.advertisingAround(self).forEach(this::hear);
  }

  private void rest(Duration duration, Duration period) {
    if (period.isZero()) {
      stop();
      self.le.emit(LeEvent.SCAN_TIMEOUT, out -> {});
    } else {
      listening = false;
      alarm.set(period.minus(duration), () -> listen(duration, period));
    }
  }

  private void stop() {
    enabled = false;
    listening = false;
    alarm.cancel();
  }
}
