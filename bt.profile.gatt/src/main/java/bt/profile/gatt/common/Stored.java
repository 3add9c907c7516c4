package bt.profile.gatt.common;

import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;

/** Stored values, which begin with their version. */
public final class Stored {
  private Stored() {}

  /** Reads what follows the version. Throws {@link MalformedPacketException} at another one. */
  public static ByteReader reader(byte[] stored, int version) {
    ByteReader in = ByteReader.littleEndian(stored);
    if (in.u8() != version) {
      throw new MalformedPacketException("an unknown version");
    }
    return in;
  }
}
