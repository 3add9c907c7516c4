package bt.lyrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import java.util.List;

/** Cuts a track's text until a GetElementAttributes reply needs no continuation. */
final class OneFrame {
  /**
   * An AV/C frame of 512 bytes, less its header, the attribute count, seven attribute headers and
   * the digits of the duration (AVRCP 1.6, 6.3.1 and 6.6.1).
   */
  private static final int TEXT_BYTES = 512 - 10 - 1 - 7 * 8 - 10;

  /** A field, and the bytes that it may keep whatever the others need. */
  private record Cut(Field field, int floor) {}

  /** In the order in which fields give way. */
  private static final List<Cut> CUTS =
      List.of(
          new Cut(Field.TITLE, 200),
          new Cut(Field.ARTIST, 80),
          new Cut(Field.GENRE, 16),
          new Cut(Field.TRACK_NUMBER, 8),
          new Cut(Field.TRACK_COUNT, 8),
          new Cut(Field.ALBUM, 0));

  private OneFrame() {}

  static Track fit(Track track) {
    int excess = CUTS.stream().mapToInt(cut -> size(track, cut)).sum() - TEXT_BYTES;
    Track fitted = track;
    for (Cut cut : CUTS) {
      if (excess <= 0) {
        break;
      }
      int size = size(track, cut);
      byte[] kept = Text.toUtf8(track.get(cut.field()), Math.max(cut.floor(), size - excess));
      fitted = fitted.with(cut.field(), new String(kept, UTF_8));
      excess -= size - kept.length;
    }
    return fitted;
  }

  private static int size(Track track, Cut cut) {
    return track.get(cut.field()).getBytes(UTF_8).length;
  }
}
