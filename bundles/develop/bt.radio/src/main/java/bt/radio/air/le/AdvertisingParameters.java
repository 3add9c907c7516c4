package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.valid;
import static bt.radio.air.hci.Refusal.within;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import java.util.List;

/**
 * How a set advertises (7.8.53). The legacy command is mapped onto these.
 *
 * @param interval in slots
 */
record AdvertisingParameters(
    int properties,
    int interval,
    int ownType,
    LeAddress peer,
    int filterPolicy,
    int secondaryPhy,
    int sid,
    boolean reportsScanRequests) {
  static final int MAX_LEGACY_DATA = 31;
  static final int MAX_DATA = 1650;

  static final int CONNECTABLE = 0x01;
  static final int SCANNABLE = 0x02;
  static final int DIRECTED = 0x04;
  static final int HIGH_DUTY = 0x08;
  static final int LEGACY = 0x10;
  static final int ANONYMOUS = 0x20;
  private static final int WITH_TX_POWER = 0x40;
  private static final int MIN_INTERVAL = 0x0020;
  private static final int CODED_PHY = 3;
  private static final int NO_POWER = 0x7F;

  /** What one AUX_ADV_IND has room for; connectable advertising cannot be chained. */
  private static final int MAX_CONNECTABLE_DATA = 245;

  /** The properties of each legacy Advertising_Type (7.8.5). */
  private static final List<Integer> LEGACY_TYPES =
      List.of(
          LEGACY | CONNECTABLE | SCANNABLE,
          LEGACY | CONNECTABLE | DIRECTED | HIGH_DUTY,
          LEGACY | SCANNABLE,
          LEGACY,
          LEGACY | CONNECTABLE | DIRECTED);

  static final AdvertisingParameters DEFAULTS =
      new AdvertisingParameters(
          LEGACY_TYPES.get(0), 0x0800, LeAddress.PUBLIC, LeAddress.ZERO, 0, 0, 0, false);

  static AdvertisingParameters readLegacy(ByteReader in) {
    int min = in.u16();
    int max = in.u16();
    int properties = LEGACY_TYPES.get(within(in.u8(), 0, LEGACY_TYPES.size() - 1));
    int interval = interval(properties, min, max, 0x4000);
    int ownType = LeAddress.readType(in);
    LeAddress peer = LeAddress.read(in);
    within(in.u8(), 1, 7);
    int filterPolicy = within(in.u8(), 0, 3);
    return new AdvertisingParameters(
        properties, interval, ownType, peer, filterPolicy, 0, 0, false);
  }

  static AdvertisingParameters readExtended(ByteReader in) {
    int properties = within(in.u16(), 0, 0x7F);
    boolean legacy = (properties & LEGACY) != 0;
    // An extended PDU is at most one of connectable, scannable and anonymous.
    int kinds = Integer.bitCount(properties & (CONNECTABLE | SCANNABLE | ANONYMOUS));
    valid(legacy ? LEGACY_TYPES.contains(properties) : (properties & HIGH_DUTY) == 0 && kinds <= 1);
    int interval = interval(properties, in.u24(), in.u24(), 0xFFFFFF);
    within(in.u8(), 1, 7);
    int ownType = LeAddress.readType(in);
    LeAddress peer = LeAddress.read(in);
    int filterPolicy = within(in.u8(), 0, 3);
    int power = in.s8();
    valid(power == NO_POWER || (power >= -127 && power <= 20));
    int primaryPhy = in.u8();
    Refusal.require(legacy || primaryPhy != CODED_PHY, Status.UNSUPPORTED_VALUE);
    valid(primaryPhy == 1);
    in.skip(1);
    int phy = in.u8();
    int secondaryPhy = legacy ? 0 : within(phy, 1, CODED_PHY);
    Refusal.require(secondaryPhy != CODED_PHY, Status.UNSUPPORTED_VALUE);
    int sid = within(in.u8(), 0, 0x0F);
    return new AdvertisingParameters(
        properties,
        interval,
        ownType,
        peer,
        filterPolicy,
        secondaryPhy,
        sid,
        Refusal.flag(in.u8()));
  }

  /** Picks one from a range of intervals, which high duty cycle advertising ignores. */
  private static int interval(int properties, int min, int max, int limit) {
    return (properties & HIGH_DUTY) != 0
        ? MIN_INTERVAL
        : within(min, MIN_INTERVAL, within(max, MIN_INTERVAL, limit));
  }

  boolean is(int property) {
    return (properties & property) != 0;
  }

  /** How many bytes of data, or of a scan response, it can carry. */
  int limit(boolean response) {
    if (is(LEGACY)) {
      return (response ? is(SCANNABLE) : !is(DIRECTED)) ? MAX_LEGACY_DATA : 0;
    }
    if (response != is(SCANNABLE)) {
      return 0;
    }
    return is(CONNECTABLE) ? MAX_CONNECTABLE_DATA : MAX_DATA;
  }

  /** The Event_Type of a legacy report, where both kinds of directed advertising are the first. */
  int legacyReportType() {
    return LEGACY_TYPES.indexOf(properties | (is(DIRECTED) ? HIGH_DUTY : 0));
  }

  int extendedReportType() {
    return properties & (CONNECTABLE | SCANNABLE | DIRECTED | LEGACY);
  }

  /** Writes an extended report from Primary_PHY to Direct_Address (7.7.65.13). */
  void describe(ByteWriter out) {
    out.u8(1).u8(secondaryPhy).u8(is(LEGACY) ? 0xFF : sid);
    out.u8(is(WITH_TX_POWER) ? Chip.TX_POWER : NO_POWER).u8(Chip.RSSI).u16(0);
    (is(DIRECTED) ? peer : LeAddress.ZERO).write(out);
  }
}
