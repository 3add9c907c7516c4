package bt.profile.gatt.att;

import bt.api.io.ByteWriter;

/** ATT's opcodes (3.4.8). A response's is one more than its request's. */
public final class Opcode {
  public static final int ERROR = 0x01;
  public static final int EXCHANGE_MTU = 0x02;
  public static final int FIND_INFORMATION = 0x04;
  public static final int FIND_BY_TYPE_VALUE = 0x06;
  public static final int READ_BY_TYPE = 0x08;
  public static final int READ = 0x0A;
  public static final int READ_BLOB = 0x0C;
  public static final int READ_MULTIPLE = 0x0E;
  public static final int READ_BY_GROUP_TYPE = 0x10;
  public static final int WRITE = 0x12;
  public static final int PREPARE_WRITE = 0x16;
  public static final int EXECUTE_WRITE = 0x18;
  public static final int NOTIFICATION = 0x1B;
  public static final int INDICATION = 0x1D;
  public static final int CONFIRMATION = 0x1E;
  public static final int READ_MULTIPLE_VARIABLE = 0x20;
  public static final int MULTIPLE_NOTIFICATION = 0x23;
  public static final int WRITE_COMMAND = 0x52;

  /** The flags of Execute Write. */
  public static final int CANCEL = 0x00;

  public static final int COMMIT = 0x01;

  private static final int COMMAND_FLAG = 0x40;

  private Opcode() {}

  /** Begins a PDU. */
  public static ByteWriter pdu(int opcode) {
    return ByteWriter.littleEndian().u8(opcode);
  }

  /** Begins the response to a request. */
  public static ByteWriter responseTo(int request) {
    return pdu(request + 1);
  }

  public static boolean isCommand(int opcode) {
    return (opcode & COMMAND_FLAG) != 0;
  }

  /** Whether it is the handle-based kind, as opposed to discovery and housekeeping. */
  public static boolean namesHandles(int request) {
    return switch (request) {
      case READ, READ_BLOB, READ_MULTIPLE, READ_MULTIPLE_VARIABLE, WRITE, PREPARE_WRITE -> true;
      default -> false;
    };
  }

  static boolean isForClient(int opcode) {
    return switch (opcode) {
      case ERROR, NOTIFICATION, INDICATION, MULTIPLE_NOTIFICATION -> true;
      default -> isRequest(opcode - 1);
    };
  }

  private static boolean isRequest(int opcode) {
    return switch (opcode) {
      case EXCHANGE_MTU, FIND_INFORMATION, FIND_BY_TYPE_VALUE -> true;
      case READ_BY_TYPE, READ_BY_GROUP_TYPE, EXECUTE_WRITE -> true;
      default -> namesHandles(opcode);
    };
  }
}
