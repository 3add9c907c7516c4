package bt.demo;

import bt.api.Address;
import bt.api.BluetoothException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the car's {@code a2dp-sink} has counted on a stream.
 *
 * @param played the packets that were decoded
 * @param frames the audio in those
 * @param missed the packets that never came, or could not be used
 */
record Reception(long played, long frames, long missed) {
  /** Reads an adapter's dump. */
  static Reception in(Map<String, Object> dump, Address source) {
    Map<?, ?> stream = dump;
    for (String key : List.of("profiles", "a2dp-sink", "devices", source.toString())) {
      stream = field(stream, key, Map.class);
    }
    long unused = count(stream, "damaged") + count(stream, "discarded");
    return new Reception(
        count(stream, "packets") - count(stream, "repeated") - unused,
        count(stream, "frames"),
        count(stream, "lost") + unused);
  }

  Reception since(Reception earlier) {
    return new Reception(played - earlier.played, frames - earlier.frames, missed - earlier.missed);
  }

  /** Takes each missed packet to have been as long as the others. */
  long lostFrames() {
    return missed * frames / Math.max(1, played);
  }

  private static long count(Map<?, ?> stream, String key) {
    return field(stream, key, Number.class).longValue();
  }

  private static <T> T field(Map<?, ?> map, String key, Class<T> type) {
    return Optional.ofNullable(map.get(key))
        .filter(type::isInstance)
        .map(type::cast)
        .orElseThrow(
            () ->
                new BluetoothException(
                    BluetoothException.Reason.FAILED, "the car has no audio stream to measure"));
  }
}
