package bt.lyrics;

import bt.api.media.Track;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * What an LRC file holds.
 *
 * @param lines in order of time
 * @param tags the title, artist and album, as far as the file names them
 * @param skipped the numbers of the file's lines that have words but no time
 */
record Lyrics(List<Line> lines, Map<Track.Field, String> tags, List<Integer> skipped) {
  static final Lyrics NONE = new Lyrics(List.of(), Map.of(), List.of());

  /** The words from a moment on. Empty text marks a break in the singing. */
  record Line(long millis, String text) {}

  /** How many lines have begun by the moment. */
  int begunBy(Duration moment) {
    int low = 0;
    int high = lines.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (Duration.ofMillis(lines.get(middle).millis()).compareTo(moment) <= 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
