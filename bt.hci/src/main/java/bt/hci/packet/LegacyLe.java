package bt.hci.packet;

import bt.api.io.ByteWriter;
import java.util.Arrays;

/** The legacy commands of LE (7.8). Times are in units of 0.625 ms; no filter list is used. */
public final class LegacyLe {
  private LegacyLe() {}

  /** 7.8.5, undirected and on all three channels. */
  public record LeSetAdvertisingParameters(int interval, int type, int ownAddressType)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2006;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(interval).u16(interval).u8(type).u8(ownAddressType).zeros(7).u8(0b111).u8(0);
    }
  }

  /** 7.8.7. */
  public record LeSetAdvertisingData(byte[] data) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2008;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(data.length).bytes(Arrays.copyOf(data, 31));
    }
  }

  /** 7.8.8. */
  public record LeSetScanResponseData(byte[] data) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2009;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(data.length).bytes(Arrays.copyOf(data, 31));
    }
  }

  /** 7.8.9. */
  public record LeSetAdvertisingEnable(boolean enable) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x200A;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(enable ? 1 : 0);
    }
  }

  /** 7.8.10. */
  public record LeSetScanParameters(boolean active, int interval, int window, int ownAddressType)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x200B;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(active ? 1 : 0).u16(interval).u16(window).u8(ownAddressType).u8(0);
    }
  }

  /** 7.8.11, reporting duplicates. */
  public record LeSetScanEnable(boolean enable) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x200C;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(enable ? 1 : 0).u8(0);
    }
  }

  /** 7.8.12. */
  public record LeCreateConnection(
      int interval, int window, LeAddress peer, int ownAddressType, LeTiming timing)
      implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x200D;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(interval)
          .u16(window)
          .u8(0)
          .u8(peer.type())
          .address(peer.address())
          .u8(ownAddressType);
      timing.write(out).zeros(4);
    }
  }
}
