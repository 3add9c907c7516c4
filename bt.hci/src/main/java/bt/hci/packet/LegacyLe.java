package bt.hci.packet;

import static bt.hci.packet.HciCommand.async;
import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;

import bt.api.io.ByteWriter;
import bt.api.le.AdvertisingData;
import java.util.Arrays;
import java.util.List;

/** The legacy commands of LE, which have one advertising set. */
public record LegacyLe() implements LeCommandSet {
  private static final int ADV_IND = 0;
  private static final int ADV_SCAN_IND = 2;
  private static final int ADV_NONCONN_IND = 3;

  /** 7.8.10. */
  @Override
  public HciCommand<Status> setScanParameters(
      boolean active, int interval, int window, LeAddress from) {
    ByteWriter out = out().u8(active ? 1 : 0).u16(interval).u16(window).u8(from.type()).u8(0);
    return plain(0x200B, "Le Set Scan Parameters", out);
  }

  /** 7.8.11. */
  @Override
  public HciCommand<Status> setScanEnable(boolean enable) {
    return plain(0x200C, "Le Set Scan Enable", out().u8(enable ? 1 : 0).u8(0));
  }

  /** 7.8.5, 7.8.7 and 7.8.8. */
  @Override
  public List<HciCommand<Status>> advertise(int handle, AdvertisingSet set) {
    int type = set.connectable() ? ADV_IND : set.isScannable() ? ADV_SCAN_IND : ADV_NONCONN_IND;
    // Controllers before 5.0 refuse less than 100 ms for what cannot be connected to.
    int interval = set.connectable() ? set.interval() : Math.max(set.interval(), 160);
    ByteWriter parameters = out().u16(interval).u16(interval).u8(type).u8(set.from().type());
    return List.of(
        plain(0x2006, "Le Set Advertising Parameters", parameters.zeros(7).u8(0b111).u8(0)),
        plain(0x2008, "Le Set Advertising Data", padded(set.data())),
        plain(0x2009, "Le Set Scan Response Data", padded(set.scanResponse())),
        setAdvertisingEnable(true));
  }

  @Override
  public List<HciCommand<Status>> stopAdvertising(int handle) {
    return List.of(setAdvertisingEnable(false));
  }

  /** 7.8.12. */
  @Override
  public HciCommand<Status> createConnection(LeAddress peer, LeAddress from, LeTiming timing) {
    ByteWriter out = out().u16(INITIATING_INTERVAL).u16(INITIATING_INTERVAL).u8(0);
    out.u8(peer.type()).address(peer.address()).u8(from.type());
    return async(0x200D, "Le Create Connection", timing.write(out).zeros(4));
  }

  /** 7.8.9. */
  private static HciCommand<Status> setAdvertisingEnable(boolean enable) {
    return plain(0x200A, "Le Set Advertising Enable", out().u8(enable ? 1 : 0));
  }

  private static ByteWriter padded(AdvertisingData data) {
    return out().u8(data.size()).bytes(Arrays.copyOf(data.bytes(), 31));
  }
}
