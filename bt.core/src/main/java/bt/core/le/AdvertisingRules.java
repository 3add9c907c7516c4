package bt.core.le;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.le.AdvertisingData;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeCommandSet.AdvertisingSet;
import java.time.Duration;

/** Fits an application's advertisement into what a controller can send. */
final class AdvertisingRules {
  static final int LEGACY_SIZE = 31;
  static final int EXTENDED_SIZE = 251;

  private static final int FLAGS = 0x01;
  private static final byte GENERAL_DISCOVERABLE = 0x02;
  private static final byte NO_CLASSIC = 0x04;
  private static final long UNIT_NANOS = 625_000;
  private static final Duration SHORTEST = Duration.ofMillis(20);
  private static final Duration LONGEST = Duration.ofMillis(10_240);

  private AdvertisingRules() {}

  /**
   * Throws {@link BluetoothException} if the advertisement cannot be sent.
   *
   * @param classicToo whether Classic devices can reach us at the same address
   */
  static AdvertisingSet plan(
      LeRequests.Advert request, LeAddress from, boolean classicToo, boolean extended) {
    if (request.interval().compareTo(SHORTEST) < 0 || request.interval().compareTo(LONGEST) > 0) {
      throw new BluetoothException(
          Reason.INVALID, "an advertising interval lies between 20 ms and 10.24 s");
    }
    int interval = (int) (request.interval().toNanos() / UNIT_NANOS);
    AdvertisingData data = request.data();
    if (request.connectable() && data.flags().isEmpty()) {
      byte flags = classicToo ? GENERAL_DISCOVERABLE : GENERAL_DISCOVERABLE | NO_CLASSIC;
      data = AdvertisingData.EMPTY.withField(FLAGS, new byte[] {flags}).plus(data);
    }
    if (data.size() <= LEGACY_SIZE && request.scanResponse().size() <= LEGACY_SIZE) {
      return new AdvertisingSet(
          data, request.scanResponse(), request.connectable(), true, interval, from);
    }
    if (!extended) {
      throw new BluetoothException(
          Reason.UNSUPPORTED,
          "the data takes %d bytes and the scan response %d, but this controller sends at most 31 of each"
              .formatted(data.size(), request.scanResponse().size()));
    }
    // An extended advertisement cannot have both data and a scan response.
    AdvertisingData all = data.plus(request.scanResponse());
    if (all.size() > EXTENDED_SIZE) {
      throw new BluetoothException(
          Reason.INVALID,
          "the data takes %d bytes, but an advertisement holds at most 251".formatted(all.size()));
    }
    return new AdvertisingSet(
        all, AdvertisingData.EMPTY, request.connectable(), false, interval, from);
  }

  static boolean rulesClassicOut(AdvertisingData data) {
    return (data.flags().orElse(0) & NO_CLASSIC) != 0;
  }
}
