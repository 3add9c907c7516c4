package bt.radio.air;

import java.util.List;

/**
 * How a set advertises (7.8.53). The legacy commands are mapped onto these.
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
  static final int CONNECTABLE = 0x01;
  static final int SCANNABLE = 0x02;
  static final int DIRECTED = 0x04;
  static final int HIGH_DUTY = 0x08;
  static final int LEGACY = 0x10;
  static final int ANONYMOUS = 0x20;
  static final int WITH_TX_POWER = 0x40;

  /** The properties of each legacy Advertising_Type (7.8.5). */
  static final List<Integer> LEGACY_TYPES =
      List.of(
          LEGACY | CONNECTABLE | SCANNABLE,
          LEGACY | CONNECTABLE | DIRECTED | HIGH_DUTY,
          LEGACY | SCANNABLE,
          LEGACY,
          LEGACY | CONNECTABLE | DIRECTED);

  static final int MIN_INTERVAL = 0x0020;
  static final int MAX_LEGACY_DATA = 31;
  static final int MAX_DATA = 1650;

  /** What one AUX_ADV_IND has room for; connectable advertising cannot be chained. */
  private static final int MAX_CONNECTABLE_DATA = 245;

  static AdvertisingParameters legacy(
      int properties, int interval, int ownType, LeAddress peer, int filterPolicy) {
    return new AdvertisingParameters(
        properties, interval, ownType, peer, filterPolicy, 0, 0, false);
  }

  /** Reads the range of intervals, which high duty cycle advertising ignores, and picks one. */
  static int interval(int properties, int min, int max, int limit) {
    return (properties & HIGH_DUTY) != 0
        ? MIN_INTERVAL
        : Refusal.within(min, MIN_INTERVAL, Refusal.within(max, MIN_INTERVAL, limit));
  }

  boolean is(int property) {
    return (properties & property) != 0;
  }

  int dataLimit() {
    if (is(LEGACY)) {
      return is(DIRECTED) ? 0 : MAX_LEGACY_DATA;
    }
    if (is(SCANNABLE)) {
      return 0;
    }
    return is(CONNECTABLE) ? MAX_CONNECTABLE_DATA : MAX_DATA;
  }

  int scanResponseLimit() {
    if (!is(SCANNABLE)) {
      return 0;
    }
    return is(LEGACY) ? MAX_LEGACY_DATA : MAX_DATA;
  }
}
