package bt.hci.packet;

import bt.api.Address;
import bt.api.io.ByteWriter;

/** LE commands that are the same with legacy and extended advertising (7.8). */
public final class LeLinkControl {
  private LeLinkControl() {}

  /** 7.8.1. */
  public record LeSetEventMask(long mask) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2001;
    }

    @Override
    public void write(ByteWriter out) {
      out.u64(mask);
    }
  }

  /** 7.8.4. */
  public record LeSetRandomAddress(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2005;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.8.13. */
  public record LeCreateConnectionCancel() implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x200E;
    }
  }

  /** 7.8.18, leaving the length of events to the controller. */
  public record LeConnectionUpdate(int handle, LeTiming timing) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x2013;
    }

    @Override
    public void write(ByteWriter out) {
      timing.write(out.u16(handle)).zeros(4);
    }
  }

  /** 7.8.24. */
  public record LeEnableEncryption(int handle, long random, int diversifier, byte[] key)
      implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x2019;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).u64(random).u16(diversifier).bytes(key);
    }
  }

  /** 7.8.25. */
  public record LeLongTermKeyRequestReply(int handle, byte[] key) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x201A;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).bytes(key);
    }
  }

  /** 7.8.26. */
  public record LeLongTermKeyRequestNegativeReply(int handle) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x201B;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle);
    }
  }

  /** 7.8.31. */
  public record LeRemoteConnectionParameterRequestReply(int handle, LeTiming timing)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2020;
    }

    @Override
    public void write(ByteWriter out) {
      timing.write(out.u16(handle)).zeros(4);
    }
  }

  /** 7.8.32. */
  public record LeRemoteConnectionParameterRequestNegativeReply(int handle, Status reason)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2021;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).u8(reason.code());
    }
  }

  /** 7.8.33. */
  public record LeSetDataLength(int handle, int octets, int microseconds)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x2022;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).u16(octets).u16(microseconds);
    }
  }

  /** 7.8.49, with the same PHY bits for both directions. */
  public record LeSetPhy(int handle, int phys) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x2032;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).u8(0).u8(phys).u8(phys).u16(0);
    }
  }
}
