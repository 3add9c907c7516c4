package bt.hci.packet;

import static bt.hci.packet.HciCommand.async;
import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;
import static bt.hci.packet.HciCommand.query;

import bt.api.Address;
import java.util.Arrays;

/** Commands that pair, authenticate and encrypt Classic links. */
public final class LinkSecurityControl {
  private LinkSecurityControl() {}

  /** 7.1.10. */
  public static HciCommand<Status> linkKeyRequestReply(Address address, byte[] key) {
    return plain(0x040B, "Link Key Request Reply", out().address(address).bytes(key));
  }

  /** 7.1.11. */
  public static HciCommand<Status> linkKeyRequestNegativeReply(Address address) {
    return plain(0x040C, "Link Key Request Negative Reply", out().address(address));
  }

  /** 7.1.12. */
  public static HciCommand<Status> pinCodeRequestReply(Address address, byte[] pin) {
    return plain(
        0x040D,
        "Pin Code Request Reply",
        out().address(address).u8(pin.length).bytes(Arrays.copyOf(pin, 16)));
  }

  /** 7.1.13. */
  public static HciCommand<Status> pinCodeRequestNegativeReply(Address address) {
    return plain(0x040E, "Pin Code Request Negative Reply", out().address(address));
  }

  /** 7.1.15. */
  public static HciCommand<Status> authenticationRequested(int handle) {
    return async(0x0411, "Authentication Requested", out().u16(handle));
  }

  /** 7.1.16, always to turn it on. */
  public static HciCommand<Status> setConnectionEncryption(int handle) {
    return async(0x0413, "Set Connection Encryption", out().u16(handle).u8(1));
  }

  /** 7.1.29, without out-of-band data. */
  public static HciCommand<Status> ioCapabilityRequestReply(
      Address address, int ioCapability, int requirements) {
    return plain(
        0x042B,
        "Io Capability Request Reply",
        out().address(address).u8(ioCapability).u8(0).u8(requirements));
  }

  /** 7.1.30. */
  public static HciCommand<Status> userConfirmationRequestReply(Address address) {
    return plain(0x042C, "User Confirmation Request Reply", out().address(address));
  }

  /** 7.1.31. */
  public static HciCommand<Status> userConfirmationRequestNegativeReply(Address address) {
    return plain(0x042D, "User Confirmation Request Negative Reply", out().address(address));
  }

  /** 7.1.32. */
  public static HciCommand<Status> userPasskeyRequestReply(Address address, int passkey) {
    return plain(0x042E, "User Passkey Request Reply", out().address(address).u32(passkey));
  }

  /** 7.1.33. */
  public static HciCommand<Status> userPasskeyRequestNegativeReply(Address address) {
    return plain(0x042F, "User Passkey Request Negative Reply", out().address(address));
  }

  /** 7.1.35. */
  public static HciCommand<Status> remoteOobDataRequestNegativeReply(Address address) {
    return plain(0x0433, "Remote Oob Data Request Negative Reply", out().address(address));
  }

  /** 7.1.36. */
  public static HciCommand<Status> ioCapabilityRequestNegativeReply(
      Address address, Status reason) {
    return plain(
        0x0434, "Io Capability Request Negative Reply", out().address(address).u8(reason.code()));
  }

  /** 7.5.7: the size in bytes. */
  public static HciCommand<Integer> readEncryptionKeySize(int handle) {
    return query(
        0x1408,
        "Read Encryption Key Size",
        out().u16(handle),
        in -> {
          in.skip(2);
          return in.u8();
        });
  }
}
