package bt.profile.gatt.work;

import bt.api.profile.Storage;
import java.util.Arrays;

/** Spares the disk. */
public final class Stored {
  private Stored() {}

  /** Stores the value unless it is there already. */
  public static void update(Storage storage, String key, byte[] value) {
    if (storage.get(key).filter(stored -> Arrays.equals(stored, value)).isEmpty()) {
      storage.put(key, value);
    }
  }
}
