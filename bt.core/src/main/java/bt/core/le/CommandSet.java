package bt.core.le;

import bt.core.device.ControllerInfo;
import bt.hci.packet.ExtendedLe;
import bt.hci.packet.HciCommand;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeTiming;
import bt.hci.packet.LegacyLe;
import bt.hci.packet.Status;
import java.util.ArrayList;
import java.util.List;

/**
 * The legacy or the extended commands for scanning, advertising and connecting. A controller takes
 * only one kind between two resets (Core 5.4, Vol 4, Part E, 3.1.1), so it is chosen once.
 */
enum CommandSet {
  LEGACY {
    @Override
    List<HciCommand<Status>> scan(Scanner.Mode mode, boolean coded) {
      return List.of(
          LegacyLe.leSetScanParameters(
              mode.active(), mode.interval(), mode.window(), mode.from().type()),
          LegacyLe.leSetScanEnable(true));
    }

    @Override
    HciCommand<Status> stopScan() {
      return LegacyLe.leSetScanEnable(false);
    }

    @Override
    List<HciCommand<Status>> advertise(int set, AdvertisingSet plan) {
      int type = plan.connectable() ? ADV_IND : plan.isScannable() ? ADV_SCAN_IND : ADV_NONCONN_IND;
      // Controllers before 5.0 refuse less than 100 ms for what cannot be connected to.
      int interval = plan.connectable() ? plan.interval() : Math.max(plan.interval(), 160);
      return List.of(
          LegacyLe.leSetAdvertisingParameters(interval, type, plan.from().type()),
          LegacyLe.leSetAdvertisingData(plan.data().bytes()),
          LegacyLe.leSetScanResponseData(plan.scanResponse().bytes()),
          LegacyLe.leSetAdvertisingEnable(true));
    }

    @Override
    List<HciCommand<Status>> stopAdvertising(int set) {
      return List.of(LegacyLe.leSetAdvertisingEnable(false));
    }

    @Override
    HciCommand<Status> connect(LeAddress peer, LeAddress from, LeTiming timing, boolean coded) {
      return LegacyLe.leCreateConnection(
          INITIATING_INTERVAL, INITIATING_WINDOW, peer, from.type(), timing);
    }
  },

  EXTENDED {
    @Override
    List<HciCommand<Status>> scan(Scanner.Mode mode, boolean coded) {
      return List.of(
          ExtendedLe.leSetExtendedScanParameters(
              mode.active(),
              mode.interval(),
              coded ? mode.window() / 2 : mode.window(),
              mode.from().type(),
              coded),
          ExtendedLe.leSetExtendedScanEnable(true));
    }

    @Override
    HciCommand<Status> stopScan() {
      return ExtendedLe.leSetExtendedScanEnable(false);
    }

    @Override
    List<HciCommand<Status>> advertise(int set, AdvertisingSet plan) {
      int properties =
          (plan.connectable() ? 0x01 : 0)
              | (plan.isScannable() ? 0x02 : 0)
              | (plan.legacy() ? 0x10 : 0);
      List<HciCommand<Status>> commands = new ArrayList<>();
      commands.add(
          ExtendedLe.leSetExtendedAdvertisingParameters(
              set, properties, plan.interval(), plan.from().type()));
      if (plan.from().random()) {
        commands.add(ExtendedLe.leSetAdvertisingSetRandomAddress(set, plan.from().address()));
      }
      commands.add(ExtendedLe.leSetExtendedAdvertisingData(set, plan.data().bytes()));
      if (plan.isScannable()) {
        commands.add(ExtendedLe.leSetExtendedScanResponseData(set, plan.scanResponse().bytes()));
      }
      commands.add(ExtendedLe.leSetExtendedAdvertisingEnable(set, true));
      return commands;
    }

    /** The set is removed, as its old data could clash with the next one's kind of packet. */
    @Override
    List<HciCommand<Status>> stopAdvertising(int set) {
      return List.of(
          ExtendedLe.leSetExtendedAdvertisingEnable(set, false),
          ExtendedLe.leRemoveAdvertisingSet(set));
    }

    @Override
    HciCommand<Status> connect(LeAddress peer, LeAddress from, LeTiming timing, boolean coded) {
      return ExtendedLe.leExtendedCreateConnection(
          INITIATING_INTERVAL,
          coded ? INITIATING_WINDOW / 2 : INITIATING_WINDOW,
          peer,
          from.type(),
          timing,
          coded);
    }
  };

  private static final int ADV_IND = 0;
  private static final int ADV_SCAN_IND = 2;
  private static final int ADV_NONCONN_IND = 3;

  /** All the time, in units of 0.625 ms: the peer was heard a moment ago, so this is brief. */
  private static final int INITIATING_INTERVAL = 96;

  private static final int INITIATING_WINDOW = 96;

  static CommandSet of(ControllerInfo controller) {
    return controller.has(ControllerInfo.LeFeature.EXTENDED_ADVERTISING) ? EXTENDED : LEGACY;
  }

  /** With {@code coded}, the long-range PHY shares the time, where the commands can say so. */
  abstract List<HciCommand<Status>> scan(Scanner.Mode mode, boolean coded);

  abstract HciCommand<Status> stopScan();

  abstract List<HciCommand<Status>> advertise(int set, AdvertisingSet plan);

  abstract List<HciCommand<Status>> stopAdvertising(int set);

  abstract HciCommand<Status> connect(
      LeAddress peer, LeAddress from, LeTiming timing, boolean coded);
}
