package bt.hci.packet;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** The commands of the test modes (Core 5.4, Vol 4, Part E, 7.6 and 7.8). */
public final class Testing {
  private Testing() {}

  /** 7.6.3. */
  public record EnableDeviceUnderTestMode() implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x1803;
    }
  }

  /** 7.3.3: the controller accepts every connection by itself, without a role switch. */
  public record SetEventFilter() implements HciCommand.Plain {
    private static final int CONNECTION_SETUP = 2;
    private static final int ALL_DEVICES = 0;
    private static final int ACCEPT = 2;

    @Override
    public int opcode() {
      return 0x0C05;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(CONNECTION_SETUP).u8(ALL_DEVICES).u8(ACCEPT);
    }
  }

  /** 7.8.28. */
  public record LeReceiverTest(int channel) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x201D;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(channel);
    }
  }

  /** 7.8.29. */
  public record LeTransmitterTest(int channel, int length, int payload)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x201E;
    }

    @Override
    public void write(ByteWriter out) {
      out.u8(channel).u8(length).u8(payload);
    }
  }

  /** 7.8.30. Gives the number of packets received. */
  public record LeTestEnd() implements HciCommand<Integer> {
    @Override
    public int opcode() {
      return 0x201F;
    }

    @Override
    public Integer read(ByteReader in) {
      return in.u16();
    }
  }
}
