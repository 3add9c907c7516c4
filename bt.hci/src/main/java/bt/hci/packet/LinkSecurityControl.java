package bt.hci.packet;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.Arrays;

/** Commands that pair, authenticate and encrypt Classic links. */
public final class LinkSecurityControl {
  private LinkSecurityControl() {}

  /** 7.1.10. */
  public record LinkKeyRequestReply(Address address, byte[] key) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x040B;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).bytes(key);
    }
  }

  /** 7.1.11. */
  public record LinkKeyRequestNegativeReply(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x040C;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.1.12. */
  public record PinCodeRequestReply(Address address, byte[] pin) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x040D;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).u8(pin.length).bytes(Arrays.copyOf(pin, 16));
    }
  }

  /** 7.1.13. */
  public record PinCodeRequestNegativeReply(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x040E;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.1.15. */
  public record AuthenticationRequested(int handle) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0411;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle);
    }
  }

  /** 7.1.16, always to turn it on. */
  public record SetConnectionEncryption(int handle) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0413;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).u8(1);
    }
  }

  /** 7.1.29, without out-of-band data. */
  public record IoCapabilityRequestReply(Address address, int ioCapability, int requirements)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x042B;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).u8(ioCapability).u8(0).u8(requirements);
    }
  }

  /** 7.1.30. */
  public record UserConfirmationRequestReply(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x042C;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.1.31. */
  public record UserConfirmationRequestNegativeReply(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x042D;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.1.32. */
  public record UserPasskeyRequestReply(Address address, int passkey) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x042E;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).u32(passkey);
    }
  }

  /** 7.1.33. */
  public record UserPasskeyRequestNegativeReply(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x042F;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.1.35. */
  public record RemoteOobDataRequestNegativeReply(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0433;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.1.36. */
  public record IoCapabilityRequestNegativeReply(Address address, Status reason)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0434;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).u8(reason.code());
    }
  }

  /** 7.5.7: the size in bytes. */
  public record ReadEncryptionKeySize(int handle) implements HciCommand<Integer> {
    @Override
    public int opcode() {
      return 0x1408;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle);
    }

    @Override
    public Integer read(ByteReader in) {
      in.skip(2);
      return in.u8();
    }
  }
}
