package bt.media.wav;

import bt.api.media.Track;
import bt.api.media.Track.Field;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Puts a file's tags into a track, whatever format they came in. */
public final class Tags {
  private static final int MAX_CHARACTERS = 1024;
  private static final Pattern NUMBER_OF_COUNT = Pattern.compile("(\\d+) ?/ ?(\\d+)");

  private Tags() {}

  /** An empty tag changes nothing, and a track number such as 3/12 also gives the count. */
  public static Track add(Track track, Field field, String tag) {
    int[] kept = tag.strip().codePoints().limit(MAX_CHARACTERS).toArray();
    String text = new String(kept, 0, kept.length);
    Matcher numbered = NUMBER_OF_COUNT.matcher(text);
    if (field == Field.TRACK_NUMBER && numbered.matches()) {
      return track.with(field, numbered.group(1)).with(Field.TRACK_COUNT, numbered.group(2));
    }
    return text.isEmpty() ? track : track.with(field, text);
  }
}
