package bt.hci.packet;

import static bt.hci.packet.HciCommand.async;
import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;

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
  public static HciCommand<Status> inquiry(int length) {
    return async(
        0x0401,
        "Inquiry",
        out().u24(GENERAL_INQUIRY_ACCESS_CODE).u8(length).u8(UNLIMITED_RESPONSES));
  }

  /** 7.1.2. */
  public static final HciCommand<Status> INQUIRY_CANCEL = plain(0x0402, "Inquiry Cancel", out());

  /** 7.1.5. */
  public static HciCommand<Status> createConnection(
      Address address, PageHint hint, boolean allowRoleSwitch) {
    return async(
        0x0405,
        "Create Connection",
        hint.write(out().address(address).u16(ALL_ACL_PACKET_TYPES)).u8(allowRoleSwitch ? 1 : 0));
  }

  /** 7.1.6. */
  public static HciCommand<Status> disconnect(int handle, Status reason) {
    return async(0x0406, "Disconnect", out().u16(handle).u8(reason.code()));
  }

  /** 7.1.7. */
  public static HciCommand<Status> createConnectionCancel(Address address) {
    return plain(0x0408, "Create Connection Cancel", out().address(address));
  }

  /** 7.1.8, without asking for a role switch, which some devices cannot survive. */
  public static HciCommand<Status> acceptConnectionRequest(Address address) {
    return async(0x0409, "Accept Connection Request", out().address(address).u8(REMAIN_PERIPHERAL));
  }

  /** 7.1.9. */
  public static HciCommand<Status> rejectConnectionRequest(Address address, Status reason) {
    return async(0x040A, "Reject Connection Request", out().address(address).u8(reason.code()));
  }

  /** 7.1.19. */
  public static HciCommand<Status> remoteNameRequest(Address address, PageHint hint) {
    return async(0x0419, "Remote Name Request", hint.write(out().address(address)));
  }

  /** 7.1.28. */
  public static HciCommand<Status> rejectSynchronousConnectionRequest(
      Address address, Status reason) {
    return async(
        0x042A, "Reject Synchronous Connection Request", out().address(address).u8(reason.code()));
  }

  /** 7.2.3. */
  public static HciCommand<Status> exitSniffMode(int handle) {
    return async(0x0804, "Exit Sniff Mode", out().u16(handle));
  }

  /** 7.2.10. */
  public static HciCommand<Status> writeLinkPolicySettings(
      int handle, boolean roleSwitch, boolean sniff) {
    return plain(
        0x080D, "Write Link Policy Settings", out().u16(handle).u16(policy(roleSwitch, sniff)));
  }

  /** 7.2.12. */
  public static HciCommand<Status> writeDefaultLinkPolicySettings(
      boolean roleSwitch, boolean sniff) {
    return plain(
        0x080F, "Write Default Link Policy Settings", out().u16(policy(roleSwitch, sniff)));
  }
}
