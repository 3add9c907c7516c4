package bt.hci.packet;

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

  private static void writeWhole(ByteWriter out, int set, byte[] data) {
    out.u8(set).u8(COMPLETE_DATA).u8(AVOID_FRAGMENTS).u8(data.length).bytes(data);
  }

  /** Writes the bits of the PHYs, then the same fields for each. */
  private static void forEachPhy(ByteWriter out, boolean coded, Runnable fields) {
    out.u8(coded ? 0b101 : 0b001);
    fields.run();
    if (coded) {
      fields.run();
    }
  }

  /** 7.8.52. */
  public record LeSetAdvertisingSetRandomAddress(int set, Address address)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2035;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(set).address(address);
    }
  }

  /** 7.8.53, undirected, on all three channels and the 1M PHY. */
  public record LeSetExtendedAdvertisingParameters(
      int set, int properties, int interval, int ownAddressType) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2036;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(set).u16(properties).u24(interval).u24(interval).u8(0b111).u8(ownAddressType).zeros(8);
      out.u8(ANY_POWER).u8(PHY_1M).u8(0).u8(PHY_1M).u8(set & 0x0F).u8(0);
    }
  }

  /** 7.8.54. */
  public record LeSetExtendedAdvertisingData(int set, byte[] data) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2037;
    }

    @Override
    public void write(ByteWriter out) {
      writeWhole(out, set, data);
    }
  }

  /** 7.8.55. */
  public record LeSetExtendedScanResponseData(int set, byte[] data) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2038;
    }

    @Override
    public void write(ByteWriter out) {
      writeWhole(out, set, data);
    }
  }

  /** 7.8.56, for one set and without an end. */
  public record LeSetExtendedAdvertisingEnable(int set, boolean enable)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2039;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(enable ? 1 : 0).u8(1).u8(set).zeros(3);
    }
  }

  /** 7.8.58. */
  public record LeReadNumberOfSupportedAdvertisingSets() implements HciCommand<Integer> {
    @Override
    public int opcode() {
      return 0x203B;
    }

    @Override
    public Integer read(ByteReader in) {
      return in.u8();
    }
  }

  /** 7.8.59. */
  public record LeRemoveAdvertisingSet(int set) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x203C;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(set);
    }
  }

  /** 7.8.64. */
  public record LeSetExtendedScanParameters(
      boolean active, int interval, int window, int ownAddressType, boolean coded)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2041;
    }

    @Override
    public void write(ByteWriter out) {
      forEachPhy(
          out.u8(ownAddressType).u8(0),
          coded,
          () -> out.u8(active ? 1 : 0).u16(interval).u16(window));
    }
  }

  /** 7.8.65, reporting duplicates and without an end. */
  public record LeSetExtendedScanEnable(boolean enable) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2042;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(enable ? 1 : 0).zeros(5);
    }
  }

  /** 7.8.66. */
  public record LeExtendedCreateConnection(
      int interval, int window, LeAddress peer, int ownAddressType, LeTiming timing, boolean coded)
      implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x2043;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(0).u8(ownAddressType).u8(peer.type()).address(peer.address());
      forEachPhy(out, coded, () -> timing.write(out.u16(interval).u16(window)).zeros(4));
    }
  }
}
