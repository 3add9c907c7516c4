package bt.radio.air.hci;

import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import java.util.function.Consumer;

/** Events (7.7), and the subevents of LE Meta (7.7.65). */
public enum Event {
  INQUIRY_COMPLETE(0x01),
  INQUIRY_RESULT(0x02),
  CONNECTION_COMPLETE(0x03),
  CONNECTION_REQUEST(0x04),
  DISCONNECTION_COMPLETE(0x05),
  AUTHENTICATION_COMPLETE(0x06),
  REMOTE_NAME_COMPLETE(0x07),
  ENCRYPTION_CHANGE(0x08),
  REMOTE_FEATURES_COMPLETE(0x0B),
  REMOTE_VERSION_COMPLETE(0x0C),
  COMMAND_COMPLETE(0x0E),
  COMMAND_STATUS(0x0F),
  HARDWARE_ERROR(0x10),
  ROLE_CHANGE(0x12),
  NUMBER_OF_COMPLETED_PACKETS(0x13),
  MODE_CHANGE(0x14),
  PIN_CODE_REQUEST(0x16),
  LINK_KEY_REQUEST(0x17),
  LINK_KEY_NOTIFICATION(0x18),
  DATA_BUFFER_OVERFLOW(0x1A),
  CLOCK_OFFSET_COMPLETE(0x1C),
  PACKET_TYPE_CHANGED(0x1D),
  INQUIRY_RESULT_WITH_RSSI(0x22),
  REMOTE_EXTENDED_FEATURES_COMPLETE(0x23),
  EXTENDED_INQUIRY_RESULT(0x2F),
  KEY_REFRESH_COMPLETE(0x30),
  IO_CAPABILITY_REQUEST(0x31),
  IO_CAPABILITY_RESPONSE(0x32),
  USER_CONFIRMATION_REQUEST(0x33),
  USER_PASSKEY_REQUEST(0x34),
  SIMPLE_PAIRING_COMPLETE(0x36),
  SUPERVISION_TIMEOUT_CHANGED(0x38),
  USER_PASSKEY_NOTIFICATION(0x3B),
  KEYPRESS_NOTIFICATION(0x3C),
  REMOTE_HOST_FEATURES(0x3D),
  LE_CONNECTION_COMPLETE(0x3E, 0x01),
  LE_ADVERTISING_REPORT(0x3E, 0x02),
  LE_CONNECTION_UPDATE_COMPLETE(0x3E, 0x03),
  LE_REMOTE_FEATURES_COMPLETE(0x3E, 0x04),
  LE_LONG_TERM_KEY_REQUEST(0x3E, 0x05),
  LE_REMOTE_PARAMETER_REQUEST(0x3E, 0x06),
  LE_DATA_LENGTH_CHANGE(0x3E, 0x07),
  LE_ENHANCED_CONNECTION_COMPLETE(0x3E, 0x0A),
  LE_PHY_UPDATE_COMPLETE(0x3E, 0x0C),
  LE_EXTENDED_ADVERTISING_REPORT(0x3E, 0x0D),
  LE_SCAN_TIMEOUT(0x3E, 0x11),
  LE_ADVERTISING_SET_TERMINATED(0x3E, 0x12),
  LE_SCAN_REQUEST_RECEIVED(0x3E, 0x13),
  LE_CHANNEL_SELECTION_ALGORITHM(0x3E, 0x14);

  private final int code;
  private final int subevent;

  Event(int code) {
    this(code, 0);
  }

  Event(int code, int subevent) {
    this.code = code;
    this.subevent = subevent;
  }

  /** Each of these events has the bit before its code in its mask (7.3.1, 7.8.1). */
  boolean passes(long mask, long leMask) {
    return (mask >>> (code - 1) & 1) != 0
        && (subevent == 0 || (leMask >>> (subevent - 1) & 1) != 0);
  }

  public HciPacket packet(Consumer<ByteWriter> parameters) {
    ByteWriter out = ByteWriter.littleEndian().u8(code).u8(0);
    parameters.accept(subevent == 0 ? out : out.u8(subevent));
    byte[] bytes = out.toArray();
    bytes[1] = (byte) (bytes.length - 2);
    return new HciPacket(HciPacket.Type.EVENT, bytes);
  }
}
