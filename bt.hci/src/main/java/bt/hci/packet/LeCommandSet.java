package bt.hci.packet;

import bt.api.le.AdvertisingData;
import java.util.List;

/**
 * The legacy or the extended commands for scanning, advertising and connecting (7.8). A controller
 * takes only one kind between two resets (3.1.1). Times are in units of 0.625 ms, no filter list is
 * used, and advertising is undirected, on all three channels and without an end.
 */
public sealed interface LeCommandSet permits LegacyLe, ExtendedLe {
  /** Initiating listens all the time: the peer was heard a moment ago, so it is brief. */
  int INITIATING_INTERVAL = 96;

  /**
   * An advertisement as the controller is to send it.
   *
   * @param legacy whether it fits the packets that every scanner hears
   */
  record AdvertisingSet(
      AdvertisingData data,
      AdvertisingData scanResponse,
      boolean connectable,
      boolean legacy,
      int interval,
      LeAddress from) {
    boolean isScannable() {
      return legacy && (connectable || scanResponse.size() > 0);
    }
  }

  HciCommand<Status> setScanParameters(boolean active, int interval, int window, LeAddress from);

  /** Duplicates are reported. */
  HciCommand<Status> setScanEnable(boolean enable);

  List<HciCommand<Status>> advertise(int handle, AdvertisingSet set);

  List<HciCommand<Status>> stopAdvertising(int handle);

  HciCommand<Status> createConnection(LeAddress peer, LeAddress from, LeTiming timing);
}
