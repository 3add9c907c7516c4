package bt.hci.packet;

import bt.api.BluetoothException;
import bt.api.io.ByteReader;

/** An HCI error code (Core 5.4, Vol 1, Part F). Codes without a name here keep their number. */
public record Status(int code) {
  public static final Status SUCCESS = new Status(0x00);
  public static final Status UNKNOWN_CONNECTION = new Status(0x02);
  public static final Status AUTHENTICATION_FAILURE = new Status(0x05);
  public static final Status KEY_MISSING = new Status(0x06);
  public static final Status CONNECTION_TIMEOUT = new Status(0x08);
  public static final Status CONNECTION_EXISTS = new Status(0x0B);
  public static final Status COMMAND_DISALLOWED = new Status(0x0C);
  public static final Status LIMITED_RESOURCES = new Status(0x0D);
  public static final Status UNACCEPTABLE_ADDRESS = new Status(0x0F);
  public static final Status REMOTE_USER_TERMINATED = new Status(0x13);
  public static final Status POWER_OFF = new Status(0x15);
  public static final Status PAIRING_NOT_ALLOWED = new Status(0x18);
  public static final Status RESPONSE_TIMEOUT = new Status(0x22);
  public static final Status TRANSACTION_COLLISION = new Status(0x23);
  public static final Status DIFFERENT_TRANSACTION_COLLISION = new Status(0x2A);
  public static final Status UNACCEPTABLE_PARAMETERS = new Status(0x3B);
  public static final Status MIC_FAILURE = new Status(0x3D);
  public static final Status FAILED_TO_ESTABLISH = new Status(0x3E);

  public static Status read(ByteReader in) {
    return new Status(in.u8());
  }

  public boolean isSuccess() {
    return code == 0;
  }

  /** The kind of failure that this is to an application. */
  public BluetoothException.Reason reason() {
    return switch (code) {
      case 0x01, 0x11, 0x1A, 0x29 -> BluetoothException.Reason.UNSUPPORTED;
      case 0x04, 0x08, 0x10, 0x22, 0x3C -> BluetoothException.Reason.TIMEOUT;
      case 0x05, 0x06, 0x0D, 0x0E, 0x0F, 0x17, 0x18, 0x2F, 0x3D ->
          BluetoothException.Reason.REFUSED;
      case 0x02, 0x13, 0x14, 0x15, 0x16, 0x3E -> BluetoothException.Reason.DISCONNECTED;
      case 0x07, 0x09, 0x38, 0x3A, 0x43 -> BluetoothException.Reason.BUSY;
      default -> BluetoothException.Reason.FAILED;
    };
  }

  @Override
  public String toString() {
    return "%s (0x%02X)".formatted(words(), code);
  }

  private String words() {
    return switch (code) {
      case 0x00 -> "success";
      case 0x01 -> "unknown command";
      case 0x02 -> "unknown connection";
      case 0x03 -> "hardware failure";
      case 0x04 -> "page timeout: the device is off, out of range or not connectable";
      case 0x05 -> "authentication failure";
      case 0x06 -> "PIN or key missing";
      case 0x07 -> "memory capacity exceeded";
      case 0x08 -> "connection timeout";
      case 0x09 -> "connection limit exceeded";
      case 0x0B -> "connection already exists";
      case 0x0C -> "command disallowed";
      case 0x0D -> "rejected for lack of resources";
      case 0x0E -> "rejected for security reasons";
      case 0x0F -> "rejected for its address";
      case 0x10 -> "connection accept timeout";
      case 0x11 -> "unsupported feature or parameter";
      case 0x12 -> "invalid command parameters";
      case 0x13 -> "the remote user ended the connection";
      case 0x14 -> "the remote device is low on resources";
      case 0x15 -> "the remote device is turning off";
      case 0x16 -> "this host ended the connection";
      case 0x17 -> "repeated attempts";
      case 0x18 -> "pairing not allowed";
      case 0x19 -> "unknown link layer PDU";
      case 0x1A -> "unsupported remote feature";
      case 0x1E -> "invalid link layer parameters";
      case 0x1F -> "unspecified error";
      case 0x20 -> "unsupported link layer parameter";
      case 0x21 -> "role change not allowed";
      case 0x22 -> "link layer response timeout";
      case 0x23 -> "link layer transaction collision";
      case 0x24 -> "link layer PDU not allowed";
      case 0x25 -> "encryption mode not acceptable";
      case 0x28 -> "instant passed";
      case 0x29 -> "pairing with a unit key not supported";
      case 0x2A -> "different transaction collision";
      case 0x2F -> "insufficient security";
      case 0x35 -> "role switch failed";
      case 0x37 -> "simple pairing not supported by the host";
      case 0x38 -> "the host is busy pairing";
      case 0x3A -> "controller busy";
      case 0x3B -> "unacceptable connection parameters";
      case 0x3C -> "advertising timeout";
      case 0x3D -> "message integrity check failed";
      case 0x3E -> "connection failed to be established";
      case 0x42 -> "unknown advertising identifier";
      case 0x43 -> "limit reached";
      case 0x45 -> "packet too long";
      default -> "error";
    };
  }
}
