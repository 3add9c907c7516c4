package bt.hci.packet;

import static bt.hci.packet.HciCommand.async;
import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;
import static bt.hci.packet.HciCommand.query;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.le.AdvertisingData;
import java.util.ArrayList;
import java.util.List;

/**
 * The extended commands of LE. They advertise on the 1M PHY.
 *
 * @param coded whether the long-range PHY shares the time of scanning and initiating
 */
public record ExtendedLe(boolean coded) implements LeCommandSet {
  /** 7.8.58. */
  public static final HciCommand<Integer> LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS =
      query(0x203B, "Le Read Number Of Supported Advertising Sets", out(), ByteReader::u8);

  private static final int ANY_POWER = 0x7F;
  private static final int PHY_1M = 1;
  private static final int COMPLETE_DATA = 3;
  private static final int AVOID_FRAGMENTS = 1;

  /** 7.8.64. */
  @Override
  public HciCommand<Status> setScanParameters(
      boolean active, int interval, int window, LeAddress from) {
    ByteWriter out = out().u8(from.type()).u8(0);
    forEachPhy(out, out().u8(active ? 1 : 0).u16(interval).u16(shareOf(window)));
    return plain(0x2041, "Le Set Extended Scan Parameters", out);
  }

  /** 7.8.65. */
  @Override
  public HciCommand<Status> setScanEnable(boolean enable) {
    return plain(0x2042, "Le Set Extended Scan Enable", out().u8(enable ? 1 : 0).zeros(5));
  }

  /** 7.8.52 to 7.8.55. */
  @Override
  public List<HciCommand<Status>> advertise(int handle, AdvertisingSet set) {
    int properties =
        (set.connectable() ? 0x01 : 0) | (set.isScannable() ? 0x02 : 0) | (set.legacy() ? 0x10 : 0);
    ByteWriter parameters =
        out().u8(handle).u16(properties).u24(set.interval()).u24(set.interval());
    parameters.u8(0b111).u8(set.from().type()).zeros(8);
    parameters.u8(ANY_POWER).u8(PHY_1M).u8(0).u8(PHY_1M).u8(handle & 0x0F).u8(0);
    List<HciCommand<Status>> commands = new ArrayList<>();
    commands.add(plain(0x2036, "Le Set Extended Advertising Parameters", parameters));
    if (set.from().random()) {
      ByteWriter address = out().u8(handle).address(set.from().address());
      commands.add(plain(0x2035, "Le Set Advertising Set Random Address", address));
    }
    commands.add(plain(0x2037, "Le Set Extended Advertising Data", whole(handle, set.data())));
    if (set.isScannable()) {
      commands.add(
          plain(0x2038, "Le Set Extended Scan Response Data", whole(handle, set.scanResponse())));
    }
    commands.add(setAdvertisingEnable(handle, true));
    return commands;
  }

  /**
   * The set is removed (7.8.59), as its old data could clash with the next one's kind of packet.
   */
  @Override
  public List<HciCommand<Status>> stopAdvertising(int handle) {
    return List.of(
        setAdvertisingEnable(handle, false),
        plain(0x203C, "Le Remove Advertising Set", out().u8(handle)));
  }

  /** 7.8.66. */
  @Override
  public HciCommand<Status> createConnection(LeAddress peer, LeAddress from, LeTiming timing) {
    ByteWriter out = out().u8(0).u8(from.type()).u8(peer.type()).address(peer.address());
    ByteWriter scan = out().u16(INITIATING_INTERVAL).u16(shareOf(INITIATING_INTERVAL));
    forEachPhy(out, timing.write(scan).zeros(4));
    return async(0x2043, "Le Extended Create Connection", out);
  }

  private int shareOf(int window) {
    return coded ? window / 2 : window;
  }

  /** Writes the bits of the PHYs, then the same fields for each. */
  private void forEachPhy(ByteWriter out, ByteWriter fields) {
    out.u8(coded ? 0b101 : 0b001).bytes(fields.toArray());
    if (coded) {
      out.bytes(fields.toArray());
    }
  }

  /** 7.8.56. */
  private static HciCommand<Status> setAdvertisingEnable(int handle, boolean enable) {
    ByteWriter out = out().u8(enable ? 1 : 0).u8(1).u8(handle).zeros(3);
    return plain(0x2039, "Le Set Extended Advertising Enable", out);
  }

  private static ByteWriter whole(int handle, AdvertisingData data) {
    return out()
        .u8(handle)
        .u8(COMPLETE_DATA)
        .u8(AVOID_FRAGMENTS)
        .u8(data.size())
        .bytes(data.bytes());
  }
}
