package bt.hci.packet;

import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;

import bt.api.io.Text;
import java.util.Arrays;

/** Commands that configure the controller (7.3). */
public final class Baseband {
  private Baseband() {}

  /** 7.3.1. */
  public static HciCommand<Status> setEventMask(long mask) {
    return plain(0x0C01, "Set Event Mask", out().u64(mask));
  }

  /** 7.3.2. */
  public static final HciCommand<Status> RESET = plain(0x0C03, "Reset", out());

  /** 7.3.11. */
  public static HciCommand<Status> writeLocalName(String name) {
    return plain(
        0x0C13, "Write Local Name", out().bytes(Arrays.copyOf(Text.toUtf8(name, 248), 248)));
  }

  /** 7.3.18. */
  public static HciCommand<Status> writeScanEnable(boolean inquiryScan, boolean pageScan) {
    return plain(0x0C1A, "Write Scan Enable", out().u8((inquiryScan ? 1 : 0) + (pageScan ? 2 : 0)));
  }

  /** 7.3.26. */
  public static HciCommand<Status> writeClassOfDevice(int deviceClass) {
    return plain(0x0C24, "Write Class Of Device", out().u24(deviceClass));
  }

  /** 7.3.50: 0 for plain results, 1 with RSSI, 2 extended. */
  public static HciCommand<Status> writeInquiryMode(int mode) {
    return plain(0x0C45, "Write Inquiry Mode", out().u8(mode));
  }

  /** 7.3.56, without forward error correction. */
  public static HciCommand<Status> writeExtendedInquiryResponse(byte[] data) {
    return plain(
        0x0C52, "Write Extended Inquiry Response", out().u8(0).bytes(Arrays.copyOf(data, 240)));
  }

  /** 7.3.59, always to turn it on. */
  public static final HciCommand<Status> WRITE_SIMPLE_PAIRING_MODE =
      plain(0x0C56, "Write Simple Pairing Mode", out().u8(1));

  /** 7.3.79, always to turn it on. */
  public static final HciCommand<Status> WRITE_LE_HOST_SUPPORT =
      plain(0x0C6D, "Write Le Host Support", out().u8(1).u8(0));

  /** 7.3.92, always to turn it on. */
  public static final HciCommand<Status> WRITE_SECURE_CONNECTIONS_HOST_SUPPORT =
      plain(0x0C7A, "Write Secure Connections Host Support", out().u8(1));
}
