package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.Arrays;

/**
 * An AV/C command or response (AV/C General 4.1, 5.3).
 *
 * @param subunit the subunit's type and id, as one byte
 */
public record AvcFrame(AvcCode code, int subunit, int opcode, byte[] operands) {
  public static final int MAX_SIZE = 512;

  /** The first subunit of the type panel: the only one in AVRCP. */
  public static final int PANEL = 0x48;

  /** The device as a whole. */
  public static final int UNIT = 0xFF;

  public static final int VENDOR_DEPENDENT = 0x00;
  public static final int UNIT_INFO = 0x30;
  public static final int SUBUNIT_INFO = 0x31;
  public static final int PASS_THROUGH = 0x7C;

  private static final int HEADER = 3;

  public static AvcFrame parse(byte[] bytes) {
    ByteReader in = ByteReader.bigEndian(bytes);
    return new AvcFrame(AvcCode.of(in.u8() & 0x0F), in.u8(), in.u8(), in.rest());
  }

  /** Whether the bytes are a whole frame with this code. */
  public static boolean hasCode(byte[] bytes, AvcCode code) {
    return bytes.length >= HEADER && (bytes[0] & 0x0F) == code.bits();
  }

  /** The response that repeats this command's operands. */
  public AvcFrame echo(AvcCode response) {
    return new AvcFrame(
        response,
        subunit,
        opcode,
        Arrays.copyOf(operands, Math.min(operands.length, MAX_SIZE - HEADER)));
  }

  public byte[] toBytes() {
    return ByteWriter.bigEndian().u8(code.bits()).u8(subunit).u8(opcode).bytes(operands).toArray();
  }
}
