package bt.radio.air;

import static bt.radio.air.Opcode.Size.PENDING;
import static bt.radio.air.Opcode.Size.VARIABLE;

/**
 * Each command's opcode, the size of its parameters, the size of its return parameters after the
 * status, and its octet and bit in the Supported Commands mask (6.27).
 */
enum Opcode {
  // Link control (7.1)
  INQUIRY(0x0401, 5, PENDING, 0, 0),
  INQUIRY_CANCEL(0x0402, 0, 0, 0, 1),
  CREATE_CONNECTION(0x0405, 13, PENDING, 0, 4),
  DISCONNECT(0x0406, 3, PENDING, 0, 5),
  CREATE_CONNECTION_CANCEL(0x0408, 6, 6, 0, 7),
  ACCEPT_CONNECTION_REQUEST(0x0409, 7, PENDING, 1, 0),
  REJECT_CONNECTION_REQUEST(0x040A, 7, PENDING, 1, 1),
  LINK_KEY_REPLY(0x040B, 22, 6, 1, 2),
  LINK_KEY_NEGATIVE_REPLY(0x040C, 6, 6, 1, 3),
  PIN_CODE_REPLY(0x040D, 23, 6, 1, 4),
  PIN_CODE_NEGATIVE_REPLY(0x040E, 6, 6, 1, 5),
  CHANGE_PACKET_TYPE(0x040F, 4, PENDING, 1, 6),
  AUTHENTICATION_REQUESTED(0x0411, 2, PENDING, 1, 7),
  SET_CONNECTION_ENCRYPTION(0x0413, 3, PENDING, 2, 0),
  REMOTE_NAME_REQUEST(0x0419, 10, PENDING, 2, 3),
  REMOTE_NAME_REQUEST_CANCEL(0x041A, 6, 6, 2, 4),
  READ_REMOTE_FEATURES(0x041B, 2, PENDING, 2, 5),
  READ_REMOTE_EXTENDED_FEATURES(0x041C, 3, PENDING, 2, 6),
  READ_REMOTE_VERSION(0x041D, 2, PENDING, 2, 7),
  READ_CLOCK_OFFSET(0x041F, 2, PENDING, 3, 0),
  IO_CAPABILITY_REPLY(0x042B, 9, 6, 18, 7),
  USER_CONFIRMATION_REPLY(0x042C, 6, 6, 19, 0),
  USER_CONFIRMATION_NEGATIVE_REPLY(0x042D, 6, 6, 19, 1),
  USER_PASSKEY_REPLY(0x042E, 10, 6, 19, 2),
  USER_PASSKEY_NEGATIVE_REPLY(0x042F, 6, 6, 19, 3),
  IO_CAPABILITY_NEGATIVE_REPLY(0x0434, 7, 6, 20, 3),

  // Link policy (7.2)
  SNIFF_MODE(0x0803, 10, PENDING, 4, 2),
  EXIT_SNIFF_MODE(0x0804, 2, PENDING, 4, 3),
  ROLE_DISCOVERY(0x0809, 2, 3, 4, 7),
  SWITCH_ROLE(0x080B, 7, PENDING, 5, 0),
  READ_LINK_POLICY(0x080C, 2, 4, 5, 1),
  WRITE_LINK_POLICY(0x080D, 4, 2, 5, 2),
  READ_DEFAULT_LINK_POLICY(0x080E, 0, 2, 5, 3),
  WRITE_DEFAULT_LINK_POLICY(0x080F, 2, 0, 5, 4),

  // Controller and baseband (7.3)
  SET_EVENT_MASK(0x0C01, 8, 0, 5, 6),
  RESET(0x0C03, 0, 0, 5, 7),
  SET_EVENT_FILTER(0x0C05, VARIABLE, 0, 6, 0),
  WRITE_LOCAL_NAME(0x0C13, 248, 0, 7, 0),
  READ_LOCAL_NAME(0x0C14, 0, 248, 7, 1),
  READ_ACCEPT_TIMEOUT(0x0C15, 0, 2, 7, 2),
  WRITE_ACCEPT_TIMEOUT(0x0C16, 2, 0, 7, 3),
  READ_PAGE_TIMEOUT(0x0C17, 0, 2, 7, 4),
  WRITE_PAGE_TIMEOUT(0x0C18, 2, 0, 7, 5),
  READ_SCAN_ENABLE(0x0C19, 0, 1, 7, 6),
  WRITE_SCAN_ENABLE(0x0C1A, 1, 0, 7, 7),
  READ_PAGE_SCAN_ACTIVITY(0x0C1B, 0, 4, 8, 0),
  WRITE_PAGE_SCAN_ACTIVITY(0x0C1C, 4, 0, 8, 1),
  READ_INQUIRY_SCAN_ACTIVITY(0x0C1D, 0, 4, 8, 2),
  WRITE_INQUIRY_SCAN_ACTIVITY(0x0C1E, 4, 0, 8, 3),
  READ_CLASS_OF_DEVICE(0x0C23, 0, 3, 9, 0),
  WRITE_CLASS_OF_DEVICE(0x0C24, 3, 0, 9, 1),
  READ_VOICE_SETTING(0x0C25, 0, 2, 9, 2),
  WRITE_VOICE_SETTING(0x0C26, 2, 0, 9, 3),
  READ_FLUSH_TIMEOUT(0x0C27, 2, 4, 9, 4),
  WRITE_FLUSH_TIMEOUT(0x0C28, 4, 2, 9, 5),
  READ_TRANSMIT_POWER_LEVEL(0x0C2D, 3, 3, 10, 2),
  SET_HOST_FLOW_CONTROL(0x0C31, 1, 0, 10, 5),
  HOST_BUFFER_SIZE(0x0C33, 7, 0, 10, 6),
  HOST_NUMBER_OF_COMPLETED_PACKETS(0x0C35, VARIABLE, 0, 10, 7),
  READ_SUPERVISION_TIMEOUT(0x0C36, 2, 4, 11, 0),
  WRITE_SUPERVISION_TIMEOUT(0x0C37, 4, 2, 11, 1),
  READ_NUMBER_OF_SUPPORTED_IAC(0x0C38, 0, 1, 11, 2),
  READ_CURRENT_IAC_LAP(0x0C39, 0, 1, 11, 3),
  WRITE_CURRENT_IAC_LAP(0x0C3A, VARIABLE, 0, 11, 4),
  READ_INQUIRY_SCAN_TYPE(0x0C42, 0, 1, 12, 4),
  WRITE_INQUIRY_SCAN_TYPE(0x0C43, 1, 0, 12, 5),
  READ_INQUIRY_MODE(0x0C44, 0, 1, 12, 6),
  WRITE_INQUIRY_MODE(0x0C45, 1, 0, 12, 7),
  READ_PAGE_SCAN_TYPE(0x0C46, 0, 1, 13, 0),
  WRITE_PAGE_SCAN_TYPE(0x0C47, 1, 0, 13, 1),
  READ_EXTENDED_INQUIRY_RESPONSE(0x0C51, 0, 241, 17, 0),
  WRITE_EXTENDED_INQUIRY_RESPONSE(0x0C52, 241, 0, 17, 1),
  READ_SIMPLE_PAIRING_MODE(0x0C55, 0, 1, 17, 5),
  WRITE_SIMPLE_PAIRING_MODE(0x0C56, 1, 0, 17, 6),
  READ_INQUIRY_RESPONSE_POWER(0x0C58, 0, 1, 18, 0),
  SEND_KEYPRESS_NOTIFICATION(0x0C60, 7, 6, 20, 2),
  READ_LE_HOST_SUPPORT(0x0C6C, 0, 2, 24, 5),
  WRITE_LE_HOST_SUPPORT(0x0C6D, 2, 0, 24, 6),
  READ_SECURE_CONNECTIONS_HOST_SUPPORT(0x0C79, 0, 1, 32, 2),
  WRITE_SECURE_CONNECTIONS_HOST_SUPPORT(0x0C7A, 1, 0, 32, 3),

  // Information and status (7.4, 7.5)
  READ_LOCAL_VERSION(0x1001, 0, 8, 14, 3),
  READ_LOCAL_COMMANDS(0x1002, 0, 64, -1, 0),
  READ_LOCAL_FEATURES(0x1003, 0, 8, 14, 5),
  READ_LOCAL_EXTENDED_FEATURES(0x1004, 1, 10, 14, 6),
  READ_BUFFER_SIZE(0x1005, 0, 7, 14, 7),
  READ_BD_ADDR(0x1009, 0, 6, 15, 1),
  READ_LINK_QUALITY(0x1403, 2, 3, 15, 4),
  READ_RSSI(0x1405, 2, 3, 15, 5),
  READ_ENCRYPTION_KEY_SIZE(0x1408, 2, 3, 20, 4);

  /** Sizes that are not numbers. */
  static final class Size {
    /** The handler checks the length of the parameters. */
    static final int VARIABLE = -1;

    /** The reply is Command Status, and the result is an event of its own. */
    static final int PENDING = -1;

    private Size() {}
  }

  final int code;
  final int parameterSize;
  final int returnSize;

  /** Negative for the one command that is not in the mask. */
  final int maskBit;

  Opcode(int code, int parameterSize, int returnSize, int octet, int bit) {
    this.code = code;
    this.parameterSize = parameterSize;
    this.returnSize = returnSize;
    this.maskBit = octet * Byte.SIZE + bit;
  }

  /** Reset is let through because it is how a host recovers from a lost reply. */
  static boolean needsNoCredit(int code) {
    return code == RESET.code || code == HOST_NUMBER_OF_COMPLETED_PACKETS.code;
  }
}
