package bt.radio.air;

/** Error codes (Core 5.4, Vol 1, Part F). */
final class Status {
  static final int SUCCESS = 0x00;
  static final int UNKNOWN_COMMAND = 0x01;
  static final int UNKNOWN_CONNECTION = 0x02;
  static final int PAGE_TIMEOUT = 0x04;
  static final int AUTHENTICATION_FAILURE = 0x05;
  static final int KEY_MISSING = 0x06;
  static final int MEMORY_EXCEEDED = 0x07;
  static final int CONNECTION_TIMEOUT = 0x08;
  static final int CONNECTION_LIMIT = 0x09;
  static final int CONNECTION_EXISTS = 0x0B;
  static final int DISALLOWED = 0x0C;
  static final int LIMITED_RESOURCES = 0x0D;
  static final int UNACCEPTABLE_ADDRESS = 0x0F;
  static final int ACCEPT_TIMEOUT = 0x10;
  static final int UNSUPPORTED_VALUE = 0x11;
  static final int INVALID_PARAMETERS = 0x12;
  static final int REMOTE_USER_TERMINATED = 0x13;
  static final int LOCAL_HOST_TERMINATED = 0x16;
  static final int PAIRING_NOT_ALLOWED = 0x18;
  static final int UNSUPPORTED_REMOTE_FEATURE = 0x1A;
  static final int ROLE_CHANGE_NOT_ALLOWED = 0x21;
  static final int RESPONSE_TIMEOUT = 0x22;
  static final int PROCEDURE_COLLISION = 0x23;
  static final int PDU_NOT_ALLOWED = 0x24;
  static final int ENCRYPTION_MODE_NOT_ACCEPTABLE = 0x25;
  static final int ADVERTISING_TIMEOUT = 0x3C;
  static final int MIC_FAILURE = 0x3D;
  static final int UNKNOWN_ADVERTISING_SET = 0x42;
  static final int LIMIT_REACHED = 0x43;

  private Status() {}
}
