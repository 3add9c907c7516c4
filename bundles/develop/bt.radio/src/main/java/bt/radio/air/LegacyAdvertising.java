package bt.radio.air;

import static bt.radio.air.AdvertisingParameters.HIGH_DUTY;
import static bt.radio.air.AdvertisingParameters.LEGACY_TYPES;
import static bt.radio.air.AdvertisingParameters.MAX_LEGACY_DATA;
import static bt.radio.air.LowEnergy.Style.LEGACY;
import static bt.radio.air.Refusal.within;

import bt.api.io.ByteReader;
import java.time.Duration;

/** The legacy advertising commands, which steer a single set (7.8.5 to 7.8.9). */
final class LegacyAdvertising {
  private static final Duration HIGH_DUTY_LIMIT = Duration.ofMillis(1280);
  private static final AdvertisingParameters DEFAULTS =
      AdvertisingParameters.legacy(
          LEGACY_TYPES.get(0), 0x0800, LeAddress.PUBLIC, LeAddress.ZERO, 0);

  private final LowEnergy le;

  LegacyAdvertising(Controller self) {
    this.le = self.le;
  }

  void install() {
    le.on(LEGACY, Opcode.LE_SET_ADVERTISING_PARAMETERS, this::setParameters);
    le.answer(LEGACY, Opcode.LE_READ_ADVERTISING_POWER, (in, out) -> out.u8(Air.TX_POWER));
    le.on(LEGACY, Opcode.LE_SET_ADVERTISING_DATA, in -> set().data.bytes = payload(in));
    le.on(LEGACY, Opcode.LE_SET_SCAN_RESPONSE, in -> set().scanResponse.bytes = payload(in));
    le.on(LEGACY, Opcode.LE_SET_ADVERTISING_ENABLE, this::setEnable);
  }

  private AdvertisingSet set() {
    return le.advertiser.obtain(0, DEFAULTS);
  }

  private static byte[] payload(ByteReader in) {
    return in.bytes(within(in.u8(), 0, MAX_LEGACY_DATA));
  }

  private void setParameters(ByteReader in) {
    Refusal.allowed(!set().isEnabled());
    int min = in.u16();
    int max = in.u16();
    int properties = LEGACY_TYPES.get(within(in.u8(), 0, LEGACY_TYPES.size() - 1));
    int interval = AdvertisingParameters.interval(properties, min, max, 0x4000);
    int ownType = LeAddress.readType(in);
    LeAddress peer = LeAddress.read(in);
    within(in.u8(), 1, 7);
    set().parameters =
        AdvertisingParameters.legacy(properties, interval, ownType, peer, within(in.u8(), 0, 3));
  }

  private void setEnable(ByteReader in) {
    AdvertisingSet set = set();
    if (!Refusal.flag(in.u8())) {
      set.disable();
    } else if (!set.isEnabled()) {
      set.enable(
          le.ownAddress(set.parameters.ownType(), le.randomAddress),
          set.parameters.is(HIGH_DUTY) ? HIGH_DUTY_LIMIT : Duration.ZERO,
          0);
    }
  }
}
