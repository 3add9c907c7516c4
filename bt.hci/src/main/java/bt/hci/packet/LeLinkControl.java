package bt.hci.packet;

import static bt.hci.packet.HciCommand.async;
import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;

import bt.api.Address;

/** LE commands that are the same with legacy and extended advertising (7.8). */
public final class LeLinkControl {
  private LeLinkControl() {}

  /** 7.8.1. */
  public static HciCommand<Status> leSetEventMask(long mask) {
    return plain(0x2001, "Le Set Event Mask", out().u64(mask));
  }

  /** 7.8.4. */
  public static HciCommand<Status> leSetRandomAddress(Address address) {
    return plain(0x2005, "Le Set Random Address", out().address(address));
  }

  /** 7.8.13. */
  public static final HciCommand<Status> LE_CREATE_CONNECTION_CANCEL =
      plain(0x200E, "Le Create Connection Cancel", out());

  /** 7.8.18, leaving the length of events to the controller. */
  public static HciCommand<Status> leConnectionUpdate(int handle, LeTiming timing) {
    return async(0x2013, "Le Connection Update", timing.write(out().u16(handle)).zeros(4));
  }

  /** 7.8.24. */
  public static HciCommand<Status> leEnableEncryption(
      int handle, long random, int diversifier, byte[] key) {
    return async(
        0x2019, "Le Enable Encryption", out().u16(handle).u64(random).u16(diversifier).bytes(key));
  }

  /** 7.8.25. */
  public static HciCommand<Status> leLongTermKeyRequestReply(int handle, byte[] key) {
    return plain(0x201A, "Le Long Term Key Request Reply", out().u16(handle).bytes(key));
  }

  /** 7.8.26. */
  public static HciCommand<Status> leLongTermKeyRequestNegativeReply(int handle) {
    return plain(0x201B, "Le Long Term Key Request Negative Reply", out().u16(handle));
  }

  /** 7.8.31. */
  public static HciCommand<Status> leRemoteConnectionParameterRequestReply(
      int handle, LeTiming timing) {
    return plain(
        0x2020,
        "Le Remote Connection Parameter Request Reply",
        timing.write(out().u16(handle)).zeros(4));
  }

  /** 7.8.32. */
  public static HciCommand<Status> leRemoteConnectionParameterRequestNegativeReply(
      int handle, Status reason) {
    return plain(
        0x2021,
        "Le Remote Connection Parameter Request Negative Reply",
        out().u16(handle).u8(reason.code()));
  }

  /** 7.8.33. */
  public static HciCommand<Status> leSetDataLength(int handle, int octets, int microseconds) {
    return plain(0x2022, "Le Set Data Length", out().u16(handle).u16(octets).u16(microseconds));
  }

  /** 7.8.49, with the same PHY bits for both directions. */
  public static HciCommand<Status> leSetPhy(int handle, int phys) {
    return async(0x2032, "Le Set Phy", out().u16(handle).u8(0).u8(phys).u8(phys).u16(0));
  }
}
