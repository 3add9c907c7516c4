package bt.hci.packet;

import static bt.hci.packet.HciCommand.async;
import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;

import bt.api.io.ByteWriter;
import java.util.Arrays;

/** The legacy commands of LE (7.8). Times are in units of 0.625 ms; no filter list is used. */
public final class LegacyLe {
  private LegacyLe() {}

  /** 7.8.5, undirected and on all three channels. */
  public static HciCommand<Status> leSetAdvertisingParameters(
      int interval, int type, int ownAddressType) {
    return plain(
        0x2006,
        "Le Set Advertising Parameters",
        out().u16(interval).u16(interval).u8(type).u8(ownAddressType).zeros(7).u8(0b111).u8(0));
  }

  /** 7.8.7. */
  public static HciCommand<Status> leSetAdvertisingData(byte[] data) {
    return plain(
        0x2008, "Le Set Advertising Data", out().u8(data.length).bytes(Arrays.copyOf(data, 31)));
  }

  /** 7.8.8. */
  public static HciCommand<Status> leSetScanResponseData(byte[] data) {
    return plain(
        0x2009, "Le Set Scan Response Data", out().u8(data.length).bytes(Arrays.copyOf(data, 31)));
  }

  /** 7.8.9. */
  public static HciCommand<Status> leSetAdvertisingEnable(boolean enable) {
    return plain(0x200A, "Le Set Advertising Enable", out().u8(enable ? 1 : 0));
  }

  /** 7.8.10. */
  public static HciCommand<Status> leSetScanParameters(
      boolean active, int interval, int window, int ownAddressType) {
    return plain(
        0x200B,
        "Le Set Scan Parameters",
        out().u8(active ? 1 : 0).u16(interval).u16(window).u8(ownAddressType).u8(0));
  }

  /** 7.8.11, reporting duplicates. */
  public static HciCommand<Status> leSetScanEnable(boolean enable) {
    return plain(0x200C, "Le Set Scan Enable", out().u8(enable ? 1 : 0).u8(0));
  }

  /** 7.8.12. */
  public static HciCommand<Status> leCreateConnection(
      int interval, int window, LeAddress peer, int ownAddressType, LeTiming timing) {
    ByteWriter out = out();
    out.u16(interval).u16(window).u8(0).u8(peer.type()).address(peer.address()).u8(ownAddressType);
    timing.write(out).zeros(4);
    return async(0x200D, "Le Create Connection", out);
  }
}
