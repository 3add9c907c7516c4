package bt.profile.gatt.common;

import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Storage;
import java.util.Arrays;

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

  /** Spares the disk if the value is there already. */
  public static void update(Storage storage, String key, byte[] value) {
    if (storage.get(key).filter(stored -> Arrays.equals(stored, value)).isEmpty()) {
      storage.put(key, value);
    }
  }
}
