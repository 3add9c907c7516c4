package bt.hci.packet;

import bt.api.Address;
import bt.api.io.ByteReader;
import java.util.BitSet;

/** Commands that read what the controller is (7.4, 7.8). */
public final class Informational {
  private Informational() {}

  /** The controller's versions and its maker's company identifier. */
  public record Version(int hci, int hciSubversion, int lmp, int company, int lmpSubversion) {}

  /** The controller's ACL buffers. */
  public record Buffers(int packetSize, int count) {}

  /** 7.4.1. */
  public record ReadLocalVersionInformation() implements HciCommand<Version> {
    @Override
    public int opcode() {
      return 0x1001;
    }

    @Override
    public Version read(ByteReader in) {
      return new Version(in.u8(), in.u16(), in.u8(), in.u16(), in.u16());
    }
  }

  /** 7.4.2. */
  public record ReadLocalSupportedCommands() implements HciCommand<BitSet> {
    @Override
    public int opcode() {
      return 0x1002;
    }

    @Override
    public BitSet read(ByteReader in) {
      return BitSet.valueOf(in.bytes(64));
    }
  }

  /** 7.4.3. */
  public record ReadLocalSupportedFeatures() implements HciCommand<Long> {
    @Override
    public int opcode() {
      return 0x1003;
    }

    @Override
    public Long read(ByteReader in) {
      return in.u64();
    }
  }

  /** 7.4.5. */
  public record ReadBufferSize() implements HciCommand<Buffers> {
    @Override
    public int opcode() {
      return 0x1005;
    }

    @Override
    public Buffers read(ByteReader in) {
      int packetSize = in.u16();
      in.skip(1);
      return new Buffers(packetSize, in.u16());
    }
  }

  /** 7.4.6. */
  public record ReadBdAddr() implements HciCommand<Address> {
    @Override
    public int opcode() {
      return 0x1009;
    }

    @Override
    public Address read(ByteReader in) {
      return in.address();
    }
  }

  /** 7.8.2: a size of 0 means that LE shares the Classic buffers. */
  public record LeReadBufferSize() implements HciCommand<Buffers> {
    @Override
    public int opcode() {
      return 0x2002;
    }

    @Override
    public Buffers read(ByteReader in) {
      return new Buffers(in.u16(), in.u8());
    }
  }

  /** 7.8.3. */
  public record LeReadLocalSupportedFeatures() implements HciCommand<Long> {
    @Override
    public int opcode() {
      return 0x2003;
    }

    @Override
    public Long read(ByteReader in) {
      return in.u64();
    }
  }
}
