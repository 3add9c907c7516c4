package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.allowed;
import static bt.radio.air.hci.Refusal.flag;
import static bt.radio.air.hci.Refusal.require;
import static bt.radio.air.hci.Refusal.valid;
import static bt.radio.air.hci.Refusal.within;
import static bt.radio.air.le.LowEnergy.Style.EXTENDED;
import static bt.radio.air.le.LowEnergy.Style.LEGACY;

import bt.api.Alarm;
import bt.api.io.ByteReader;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Status;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** LE scanning (7.8.10, 7.8.11, 7.8.64, 7.8.65). */
final class Scanner implements LowEnergy.Role, AdvertisingSet.Receiver {
  static final int MAX_LEGACY_INTERVAL = 0x4000;
  static final int MAX_INTERVAL = 0xFFFF;
  private static final int FILTER_SIZE = 1024;
  private static final int FILTER_EACH_PERIOD = 2;

  private record Parameters(boolean active, int ownType, boolean acceptListOnly) {}

  private final LowEnergy le;
  private final Alarm alarm;
  private final Set<AdvertisingSet.Content> heard = new HashSet<>();
  private Parameters parameters = new Parameters(false, LeAddress.PUBLIC, false);
  private LeAddress own = LeAddress.ZERO;
  private int filterDuplicates;
  private boolean enabled;
  private boolean listening;

  Scanner(LowEnergy le) {
    this.le = le;
    this.alarm = new Alarm(le.chip());
    le.chip().expose(AdvertisingSet.Receiver.class, this);
    le.chip().when(Signal.BACK_IN_RANGE, this::hearAll);
    le.on(LEGACY, Opcode.LE_SET_SCAN_PARAMETERS, this::setLegacyParameters);
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_SCAN_PARAMETERS, this::setExtendedParameters);
    le.on(LEGACY, Opcode.LE_SET_SCAN_ENABLE, in -> setEnable(in, false));
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_SCAN_ENABLE, in -> setEnable(in, true));
  }

  /** Checks a scan interval and its window, which have no effect on this air. */
  static void checkTiming(ByteReader in, int maxInterval) {
    int interval = within(in.u16(), 4, maxInterval);
    within(in.u16(), 4, interval);
  }

  @Override
  public boolean isActive() {
    return enabled;
  }

  @Override
  public boolean usesAcceptList() {
    return enabled && parameters.acceptListOnly();
  }

  @Override
  public void hear(AdvertisingSet set) {
    if (!listening || !set.isHeardBy(le)) {
      return;
    }
    set.keepRepeating();
    boolean wanted = !parameters.acceptListOnly() || le.isOnAcceptList(set.sender());
    if (wanted && set.isMeantFor(own) && le.chip().hostKeepsUp()) {
      report(set, false);
      if (parameters.active() && set.answersScan(own)) {
        report(set, true);
      }
    }
  }

  private void hearAll() {
    Advertiser.around(le.chip()).forEach(this::hear);
  }

  private void report(AdvertisingSet set, boolean response) {
    if (heard.size() == FILTER_SIZE) {
      heard.clear();
    }
    if (filterDuplicates == 0 || heard.add(set.content(response))) {
      set.reportTo(le, response);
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
    own = le.ownAddress(parameters.ownType());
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
    hearAll();
  }

  private void rest(Duration duration, Duration period) {
    if (period.isZero()) {
      stop();
      le.chip().emit(Event.LE_SCAN_TIMEOUT, out -> {});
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
