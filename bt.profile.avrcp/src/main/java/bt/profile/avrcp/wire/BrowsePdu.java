package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** A PDU of the browsing channel, which has neither AV/C nor fragments (AVRCP 1.6, 6.3.2). */
public record BrowsePdu(int id, byte[] parameters) {
  /** AVCTP's header and the PDU's. */
  public static final int OVERHEAD = 6;

  /** The answer to a command that is not understood. */
  public static final int GENERAL_REJECT = 0xA0;

  /** BlueZ overstates the length of GetTotalNumberOfItems, so only a missing field is an error. */
  public static BrowsePdu parse(byte[] body) {
    ByteReader in = ByteReader.bigEndian(body);
    int id = in.u8();
    int length = in.u16();
    return new BrowsePdu(id, in.bytes(Math.min(length, in.remaining())));
  }

  /** An error's status stands alone. */
  public static BrowsePdu error(int id, ErrorStatus status) {
    return new BrowsePdu(id, new byte[] {(byte) status.code()});
  }

  public ByteReader reader() {
    return ByteReader.bigEndian(parameters);
  }

  public byte[] toBytes() {
    return ByteWriter.bigEndian().u8(id).u16(parameters.length).bytes(parameters).toArray();
  }
}
