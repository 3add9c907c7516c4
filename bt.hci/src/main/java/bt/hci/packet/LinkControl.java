package bt.hci.packet;

import bt.api.Address;
import bt.api.io.ByteWriter;
import java.util.OptionalInt;

/** Commands that find devices and make and end links (7.1, 7.2). */
public final class LinkControl {
  private static final int GENERAL_INQUIRY_ACCESS_CODE = 0x9E8B33;
  private static final int UNLIMITED_RESPONSES = 0;
  private static final int ALL_ACL_PACKET_TYPES = 0xCC18;
  private static final int CLOCK_OFFSET_VALID = 0x8000;
  private static final int REMAIN_PERIPHERAL = 1;

  private LinkControl() {}

  private static int policy(boolean roleSwitch, boolean sniff) {
    return (roleSwitch ? 0x0001 : 0) | (sniff ? 0x0004 : 0);
  }

  /** What an inquiry told us that makes paging a device quicker. */
  public record PageHint(int scanMode, OptionalInt clockOffset) {
    /** Mode R2 reaches every device. */
    public static final PageHint NONE = new PageHint(2, OptionalInt.empty());

    private ByteWriter write(ByteWriter out) {
      return out.u8(scanMode)
          .u8(0)
          .u16(clockOffset.isPresent() ? clockOffset.getAsInt() | CLOCK_OFFSET_VALID : 0);
    }
  }

  /** 7.1.1: general inquiry, for a length in units of 1.28 s. */
  public record Inquiry(int length) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0401;
    }

    @Override
    public void write(ByteWriter out) {
      out.u24(GENERAL_INQUIRY_ACCESS_CODE).u8(length).u8(UNLIMITED_RESPONSES);
    }
  }

  /** 7.1.2. */
  public record InquiryCancel() implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0402;
    }
  }

  /** 7.1.5. */
  public record CreateConnection(Address address, PageHint hint, boolean allowRoleSwitch)
      implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0405;
    }

    @Override
    public void write(ByteWriter out) {
      hint.write(out.address(address).u16(ALL_ACL_PACKET_TYPES)).u8(allowRoleSwitch ? 1 : 0);
    }
  }

  /** 7.1.6. */
  public record Disconnect(int handle, Status reason) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0406;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).u8(reason.code());
    }
  }

  /** 7.1.7. */
  public record CreateConnectionCancel(Address address) implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x0408;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address);
    }
  }

  /** 7.1.8, without asking for a role switch, which some devices cannot survive. */
  public record AcceptConnectionRequest(Address address) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0409;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).u8(REMAIN_PERIPHERAL);
    }
  }

  /** 7.1.9. */
  public record RejectConnectionRequest(Address address, Status reason)
      implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x040A;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).u8(reason.code());
    }
  }

  /** 7.1.19. */
  public record RemoteNameRequest(Address address, PageHint hint) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0419;
    }

    @Override
    public void write(ByteWriter out) {
      hint.write(out.address(address));
    }
  }

  /** 7.1.28. */
  public record RejectSynchronousConnectionRequest(Address address, Status reason)
      implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x042A;
    }

    @Override
    public void write(ByteWriter out) {
      out.address(address).u8(reason.code());
    }
  }

  /** 7.2.3. */
  public record ExitSniffMode(int handle) implements HciCommand.Async {
    @Override
    public int opcode() {
      return 0x0804;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle);
    }
  }

  /** 7.2.10. */
  public record WriteLinkPolicySettings(int handle, boolean roleSwitch, boolean sniff)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x080D;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(handle).u16(policy(roleSwitch, sniff));
    }
  }

  /** 7.2.12. */
  public record WriteDefaultLinkPolicySettings(boolean roleSwitch, boolean sniff)
      implements HciCommand.Plain {
    @Override
    public int opcode() {
      return 0x080F;
    }

    @Override
    public void write(ByteWriter out) {
      out.u16(policy(roleSwitch, sniff));
    }
  }
}
