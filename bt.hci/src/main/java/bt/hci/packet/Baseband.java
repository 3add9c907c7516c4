package bt.hci.packet;

import bt.api.io.ByteWriter;
import bt.api.io.Text;
import java.util.Arrays;

/** Commands that configure the controller (7.3). */
public final class Baseband {
  private Baseband() {}

  /** 7.3.1. */
  public record SetEventMask(long mask) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C01;
    }

    @Override
    public void write(ByteWriter out) {
      out.u64(mask);
    }
  }

  /** 7.3.2. */
  public record Reset() implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C03;
    }
  }

  /** 7.3.11. */
  public record WriteLocalName(String name) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C13;
    }

    @Override
    public void write(ByteWriter out) {
      out.bytes(Arrays.copyOf(Text.toUtf8(name, 248), 248));
    }
  }

  /** 7.3.18. */
  public record WriteScanEnable(boolean inquiryScan, boolean pageScan) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C1A;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8((inquiryScan ? 1 : 0) + (pageScan ? 2 : 0));
    }
  }

  /** 7.3.26. */
  public record WriteClassOfDevice(int deviceClass) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C24;
    }

    @Override
    public void write(ByteWriter out) {
      out.u24(deviceClass);
    }
  }

  /** 7.3.50: 0 for plain results, 1 with RSSI, 2 extended. */
  public record WriteInquiryMode(int mode) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C45;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(mode);
    }
  }

  /** 7.3.56, without forward error correction. */
  public record WriteExtendedInquiryResponse(byte[] data) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C52;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(0).bytes(Arrays.copyOf(data, 240));
    }
  }

  /** 7.3.59, always to turn it on. */
  public record WriteSimplePairingMode() implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C56;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(1);
    }
  }

  /** 7.3.79, always to turn it on. */
  public record WriteLeHostSupport() implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C6D;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(1).u8(0);
    }
  }

  /** 7.3.92, always to turn it on. */
  public record WriteSecureConnectionsHostSupport() implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0C7A;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(1);
    }
  }
}
