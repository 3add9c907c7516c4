package bt.hci.packet;

import static bt.hci.packet.HciCommand.async;
import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;
import static bt.hci.packet.HciCommand.query;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** The extended commands of LE (7.8). Times are in units of 0.625 ms; no filter list is used. */
public final class ExtendedLe {
  private static final int ANY_POWER = 0x7F;
  private static final int PHY_1M = 1;
  private static final int COMPLETE_DATA = 3;
  private static final int AVOID_FRAGMENTS = 1;

  private ExtendedLe() {}

  private static ByteWriter whole(int set, byte[] data) {
    return out().u8(set).u8(COMPLETE_DATA).u8(AVOID_FRAGMENTS).u8(data.length).bytes(data);
  }

  /** Writes the bits of the PHYs, then the same fields for each. */
  private static ByteWriter forEachPhy(ByteWriter out, boolean coded, ByteWriter fields) {
    byte[] each = fields.toArray();
    return coded ? out.u8(0b101).bytes(each).bytes(each) : out.u8(0b001).bytes(each);
  }

  /** 7.8.52. */
  public static HciCommand<Status> leSetAdvertisingSetRandomAddress(int set, Address address) {
    return plain(0x2035, "Le Set Advertising Set Random Address", out().u8(set).address(address));
  }

  /** 7.8.53, undirected, on all three channels and the 1M PHY. */
  public static HciCommand<Status> leSetExtendedAdvertisingParameters(
      int set, int properties, int interval, int ownAddressType) {
    ByteWriter out = out();
    out.u8(set).u16(properties).u24(interval).u24(interval).u8(0b111).u8(ownAddressType).zeros(8);
    out.u8(ANY_POWER).u8(PHY_1M).u8(0).u8(PHY_1M).u8(set & 0x0F).u8(0);
    return plain(0x2036, "Le Set Extended Advertising Parameters", out);
  }

  /** 7.8.54. */
  public static HciCommand<Status> leSetExtendedAdvertisingData(int set, byte[] data) {
    return plain(0x2037, "Le Set Extended Advertising Data", whole(set, data));
  }

  /** 7.8.55. */
  public static HciCommand<Status> leSetExtendedScanResponseData(int set, byte[] data) {
    return plain(0x2038, "Le Set Extended Scan Response Data", whole(set, data));
  }

  /** 7.8.56, for one set and without an end. */
  public static HciCommand<Status> leSetExtendedAdvertisingEnable(int set, boolean enable) {
    return plain(
        0x2039,
        "Le Set Extended Advertising Enable",
        out().u8(enable ? 1 : 0).u8(1).u8(set).zeros(3));
  }

  /** 7.8.58. */
  public static final HciCommand<Integer> LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS =
      query(0x203B, "Le Read Number Of Supported Advertising Sets", out(), ByteReader::u8);

  /** 7.8.59. */
  public static HciCommand<Status> leRemoveAdvertisingSet(int set) {
    return plain(0x203C, "Le Remove Advertising Set", out().u8(set));
  }

  /** 7.8.64. */
  public static HciCommand<Status> leSetExtendedScanParameters(
      boolean active, int interval, int window, int ownAddressType, boolean coded) {
    return plain(
        0x2041,
        "Le Set Extended Scan Parameters",
        forEachPhy(
            out().u8(ownAddressType).u8(0),
            coded,
            out().u8(active ? 1 : 0).u16(interval).u16(window)));
  }

  /** 7.8.65, reporting duplicates and without an end. */
  public static HciCommand<Status> leSetExtendedScanEnable(boolean enable) {
    return plain(0x2042, "Le Set Extended Scan Enable", out().u8(enable ? 1 : 0).zeros(5));
  }

  /** 7.8.66. */
  public static HciCommand<Status> leExtendedCreateConnection(
      int interval,
      int window,
      LeAddress peer,
      int ownAddressType,
      LeTiming timing,
      boolean coded) {
    ByteWriter out = out();
    out.u8(0).u8(ownAddressType).u8(peer.type()).address(peer.address());
    forEachPhy(out, coded, timing.write(out().u16(interval).u16(window)).zeros(4));
    return async(0x2043, "Le Extended Create Connection", out);
  }
}
