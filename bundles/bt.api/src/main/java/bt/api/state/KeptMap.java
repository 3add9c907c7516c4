package bt.api.state;

import java.util.LinkedHashMap;
import java.util.function.Function;

/**
 * Parts by a key, such as a session for each device, in the order of their coming. It can make a
 * part, and so a successor's map can be filled. Making one must send nothing and tell nobody.
 */
@SuppressWarnings("serial") // Never serialized.
public final class KeptMap<K, V> extends LinkedHashMap<K, V> {
  private final Function<K, V> make;

  public KeptMap(Function<K, V> make) {
    this.make = make;
  }

  /** The key's part, which is made if there is none. */
  public V obtain(K key) {
    V part = get(key);
    if (part == null) {
      part = make.apply(key);
      put(key, part);
    }
    return part;
  }
}
