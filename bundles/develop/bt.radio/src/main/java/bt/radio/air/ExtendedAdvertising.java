package bt.radio.air;

import static bt.radio.air.AdvertisingParameters.ANONYMOUS;
import static bt.radio.air.AdvertisingParameters.CONNECTABLE;
import static bt.radio.air.AdvertisingParameters.HIGH_DUTY;
import static bt.radio.air.AdvertisingParameters.LEGACY;
import static bt.radio.air.AdvertisingParameters.MAX_DATA;
import static bt.radio.air.AdvertisingParameters.SCANNABLE;
import static bt.radio.air.LowEnergy.Style.EXTENDED;
import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.flag;
import static bt.radio.air.Refusal.require;
import static bt.radio.air.Refusal.valid;
import static bt.radio.air.Refusal.within;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/** The extended advertising commands (7.8.52 to 7.8.60). */
final class ExtendedAdvertising {
  private static final int LAST_HANDLE = 0xEF;
  private static final int MAX_HIGH_DUTY_DURATION = 128;
  private static final int CODED_PHY = 3;

  // Values of Operation.
  private static final int INTERMEDIATE = 0;
  private static final int FIRST = 1;
  private static final int COMPLETE = 3;
  private static final int UNCHANGED = 4;

  private final LowEnergy le;

  ExtendedAdvertising(Controller self) {
    this.le = self.le;
  }

  void install() {
    le.on(EXTENDED, Opcode.LE_SET_ADVERTISING_SET_ADDRESS, this::setRandomAddress);
    le.answer(EXTENDED, Opcode.LE_SET_EXTENDED_ADVERTISING_PARAMETERS, this::setParameters);
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_ADVERTISING_DATA, in -> setPayload(in, false));
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_SCAN_RESPONSE, in -> setPayload(in, true));
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE, this::setEnable);
    le.answer(EXTENDED, Opcode.LE_READ_MAXIMUM_ADVERTISING_LENGTH, (in, out) -> out.u16(MAX_DATA));
    le.answer(EXTENDED, Opcode.LE_READ_NUMBER_OF_SETS, (in, out) -> out.u8(Advertiser.MAX_SETS));
    le.on(EXTENDED, Opcode.LE_REMOVE_ADVERTISING_SET, in -> le.advertiser.remove(named(in)));
    le.on(EXTENDED, Opcode.LE_CLEAR_ADVERTISING_SETS, in -> le.advertiser.clear());
  }

  private AdvertisingSet named(ByteReader in) {
    return le.advertiser.named(within(in.u8(), 0, LAST_HANDLE));
  }

  private void setRandomAddress(ByteReader in) {
    AdvertisingSet set = named(in);
    allowed(!set.isEnabled() || !set.parameters.is(CONNECTABLE));
    set.randomAddress = in.address();
    if (set.address.type() == LeAddress.RANDOM) {
      set.address = le.ownAddress(LeAddress.RANDOM, set.randomAddress);
    }
  }

  private void setParameters(ByteReader in, ByteWriter out) {
    int handle = within(in.u8(), 0, LAST_HANDLE);
    AdvertisingParameters parameters = readParameters(in);
    AdvertisingSet set = le.advertiser.obtain(handle, parameters);
    allowed(!set.isEnabled());
    valid(set.data.bytes.length <= parameters.dataLimit());
    valid(
        !parameters.is(SCANNABLE)
            || set.scanResponse.bytes.length <= parameters.scanResponseLimit());
    set.parameters = parameters;
    out.u8(Air.TX_POWER);
  }

  private static AdvertisingParameters readParameters(ByteReader in) {
    int properties = within(in.u16(), 0, 0x7F);
    boolean legacy = (properties & LEGACY) != 0;
    // An extended PDU is at most one of connectable, scannable and anonymous.
    valid(
        legacy
            ? AdvertisingParameters.LEGACY_TYPES.contains(properties)
            : (properties & HIGH_DUTY) == 0
                && Integer.bitCount(properties & (CONNECTABLE | SCANNABLE | ANONYMOUS)) <= 1);
    int interval = AdvertisingParameters.interval(properties, in.u24(), in.u24(), 0xFFFFFF);
    within(in.u8(), 1, 7);
    int ownType = LeAddress.readType(in);
    LeAddress peer = LeAddress.read(in);
    int filterPolicy = within(in.u8(), 0, 3);
    int power = in.s8();
    valid(power == 0x7F || (power >= -127 && power <= 20));
    int primaryPhy = in.u8();
    require(legacy || primaryPhy != CODED_PHY, Status.UNSUPPORTED_VALUE);
    valid(primaryPhy == 1);
    in.skip(1);
    int phy = in.u8();
    int secondaryPhy = legacy ? 0 : within(phy, 1, CODED_PHY);
    require(secondaryPhy != CODED_PHY, Status.UNSUPPORTED_VALUE);
    int sid = within(in.u8(), 0, 0x0F);
    return new AdvertisingParameters(
        properties, interval, ownType, peer, filterPolicy, secondaryPhy, sid, flag(in.u8()));
  }

  private void setPayload(ByteReader in, boolean isResponse) {
    AdvertisingSet set = named(in);
    int operation = within(in.u8(), 0, isResponse ? COMPLETE : UNCHANGED);
    within(in.u8(), 0, 1);
    byte[] fragment = in.bytes(in.u8());
    in.expectEnd();
    AdvertisingParameters parameters = set.parameters;
    AdvertisingSet.Payload payload = isResponse ? set.scanResponse : set.data;
    valid(operation == COMPLETE || !parameters.is(LEGACY));
    if (operation == UNCHANGED) {
      valid(set.isEnabled() && fragment.length == 0 && payload.bytes.length > 0);
    } else {
      valid(operation == COMPLETE || fragment.length > 0);
      allowed(operation == COMPLETE || !set.isEnabled());
      int limit = isResponse ? parameters.scanResponseLimit() : parameters.dataLimit();
      store(payload, operation, fragment, limit);
    }
    set.dataId++;
  }

  private static void store(
      AdvertisingSet.Payload payload, int operation, byte[] fragment, int limit) {
    boolean begins = operation == FIRST || operation == COMPLETE;
    valid(begins || payload.partial);
    byte[] whole =
        begins
            ? fragment
            : ByteWriter.littleEndian().bytes(payload.bytes).bytes(fragment).toArray();
    if (whole.length > MAX_DATA) {
      payload.bytes = new byte[0];
      payload.partial = false;
      throw new Refusal(Status.MEMORY_EXCEEDED);
    }
    valid(whole.length <= limit);
    payload.bytes = whole;
    payload.partial = operation == FIRST || operation == INTERMEDIATE;
  }

  private void setEnable(ByteReader in) {
    boolean enable = flag(in.u8());
    int count = within(in.u8(), enable ? 1 : 0, 0x3F);
    valid(in.remaining() == 4 * count);
    if (count == 0) {
      le.advertiser.enabledSets().forEach(AdvertisingSet::disable);
    }
    // Every set is checked before any is changed.
    Map<AdvertisingSet, Runnable> changes = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      AdvertisingSet set = named(in);
      int duration = in.u16();
      int events = in.u8();
      valid(!changes.containsKey(set));
      changes.put(set, enable ? enabling(set, duration, events) : set::disable);
    }
    changes.values().forEach(Runnable::run);
  }

  private Runnable enabling(AdvertisingSet set, int duration, int events) {
    AdvertisingParameters parameters = set.parameters;
    if (parameters.is(HIGH_DUTY)) {
      within(duration, 1, MAX_HIGH_DUTY_DURATION);
    }
    allowed(!set.data.partial && !set.scanResponse.partial);
    allowed(
        parameters.is(LEGACY) || !parameters.is(SCANNABLE) || set.scanResponse.bytes.length > 0);
    LeAddress own = le.ownAddress(parameters.ownType(), set.randomAddress);
    return () -> set.enable(own, Duration.ofMillis(10L * duration), events);
  }
}
