package bt.hci.transport;

import bt.api.io.ByteReader;
import org.jspecify.annotations.Nullable;

/** What the first bytes of a packet say, and whether a controller could have sent them. */
final class H4Header {
  /** The longest ACL payload that Linux takes on a UART; the air's longest is 1021. */
  private static final int LONGEST_DATA = 1028;

  private static final int ISO_LENGTH_MASK = 0x3FFF;
  private static final int LAST_HANDLE = 0x0EFF;

  /** Leaves room above the codes of Core 5.4, which end at 0x59. */
  private static final int LAST_EVENT_CODE = 0x7F;

  private static final int DISCONNECTION_COMPLETE = 0x05;
  private static final int COMMAND_COMPLETE = 0x0E;
  private static final int COMMAND_STATUS = 0x0F;
  private static final int HARDWARE_ERROR = 0x10;
  private static final int COMPLETED_PACKETS = 0x13;
  private static final int LOGO_TESTING = 0xFE;
  private static final int VENDOR = 0xFF;

  private H4Header() {}

  static HciPacket.@Nullable Type typeOf(int indicator) {
    for (HciPacket.Type type : HciPacket.Type.values()) {
      if (type.indicator() == indicator) {
        return type;
      }
    }
    return null;
  }

  /** The size of the whole packet that begins with this header. */
  static int packetSize(HciPacket.Type type, byte[] header) {
    int last = header[type.headerSize() - 1] & 0xFF;
    return type.headerSize()
        + switch (type) {
          case COMMAND, SYNCHRONOUS, EVENT -> last;
          case ACL -> last << 8 | (header[2] & 0xFF);
          case ISO -> (last << 8 | (header[2] & 0xFF)) & ISO_LENGTH_MASK;
        };
  }

  static boolean isPlausible(HciPacket.Type type, byte[] header) {
    int length = packetSize(type, header) - type.headerSize();
    return switch (type) {
      case COMMAND, SYNCHRONOUS, ISO -> false;
      case EVENT -> isPlausibleEvent(header[0] & 0xFF, length);
      case ACL ->
          (ByteReader.littleEndian(header).u16() & 0x0FFF) <= LAST_HANDLE && length <= LONGEST_DATA;
    };
  }

  private static boolean isPlausibleEvent(int code, int length) {
    return switch (code) {
      case DISCONNECTION_COMPLETE, COMMAND_STATUS -> length == 4;
      case COMMAND_COMPLETE -> length >= 3;
      case HARDWARE_ERROR -> length == 1;
      case COMPLETED_PACKETS -> length % 4 == 1;
      case LOGO_TESTING, VENDOR -> true;
      default -> code > 0 && code <= LAST_EVENT_CODE;
    };
  }
}
