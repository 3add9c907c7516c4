package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.OptionalInt;

/** An AVRCP-specific PDU, carried in a VENDOR DEPENDENT frame (AVRCP 1.6, 6.3). */
public record Pdu(int id, Fragment fragment, byte[] parameters) {
  public static final int BLUETOOTH_SIG = 0x001958;

  /** What an AV/C frame holds after its own header, the company and the PDU's header. */
  public static final int MAX_PARAMETERS = AvcFrame.MAX_SIZE - 10;

  /** The capabilities that GetCapabilities can ask for. */
  public static final int CAPABILITY_COMPANIES = 2;

  public static final int CAPABILITY_EVENTS = 3;

  private static final int ID_OFFSET = 3;

  /** The id of the PDU in a frame, if it holds one of the Bluetooth SIG's. */
  public static OptionalInt idIn(AvcFrame frame) {
    byte[] operands = frame.operands();
    return frame.opcode() == AvcFrame.VENDOR_DEPENDENT
            && operands.length > ID_OFFSET
            && ByteReader.bigEndian(operands).u24() == BLUETOOTH_SIG
        ? OptionalInt.of(operands[ID_OFFSET] & 0xFF)
        : OptionalInt.empty();
  }

  /** Padding after the stated length is left out. */
  public static Pdu parse(AvcFrame frame) {
    ByteReader in = ByteReader.bigEndian(frame.operands());
    in.skip(ID_OFFSET);
    return new Pdu(in.u8(), Fragment.of(in.u8()), in.bytes(in.u16()));
  }

  /** An absolute volume, whose top bit is reserved (AVRCP 1.6, 6.13.1). */
  public static int readVolume(ByteReader in) {
    return in.u8() & 0x7F;
  }

  public ByteReader reader() {
    return ByteReader.bigEndian(parameters);
  }

  public AvcFrame toFrame(AvcCode code) {
    ByteWriter out = ByteWriter.bigEndian().u24(BLUETOOTH_SIG).u8(id).u8(fragment.bits());
    out.u16(parameters.length).bytes(parameters);
    return new AvcFrame(code, AvcFrame.PANEL, AvcFrame.VENDOR_DEPENDENT, out.toArray());
  }
}
