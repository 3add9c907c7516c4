package bt.radio.air;

import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import java.util.function.Consumer;

/** Events (7.7). */
enum EventCode {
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
  LE_META(0x3E);

  private final int code;

  EventCode(int code) {
    this.code = code;
  }

  /** Each of these events has the bit before its code in the mask (7.3.1). */
  boolean passes(long mask) {
    return (mask >>> (code - 1) & 1) != 0;
  }

  HciPacket packet(Consumer<ByteWriter> parameters) {
    ByteWriter out = ByteWriter.littleEndian().u8(code).u8(0);
    parameters.accept(out);
    byte[] bytes = out.toArray();
    bytes[1] = (byte) (bytes.length - 2);
    return new HciPacket(HciPacket.Type.EVENT, bytes);
  }
}
