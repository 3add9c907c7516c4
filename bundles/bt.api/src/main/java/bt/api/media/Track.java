package bt.api.media;

import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What is known about a song. Immutable. Text that is not known is empty. */
public final class Track {
  /** The text attributes. Later releases may add more. */
  public enum Field {
    TITLE,
    ARTIST,
    ALBUM,
    TRACK_NUMBER,
    TRACK_COUNT,
    GENRE,
    /** The path of an LRC file. It never leaves this machine. */
    LYRICS_FILE,
    /** The name of that file's character set, if it is not to be detected. */
    LYRICS_ENCODING
  }

  private final Map<Field, String> fields;
  private final @Nullable Duration duration;

  private Track(Map<Field, String> fields, @Nullable Duration duration) {
    this.fields = fields;
    this.duration = duration;
  }

  /** A track of which only the title is known. */
  public static Track titled(String title) {
    return new Track(Map.of(), null).with(Field.TITLE, title);
  }

  /** A copy with this text. */
  public Track with(Field field, String text) {
    Map<Field, String> changed = new EnumMap<>(Field.class);
    changed.putAll(fields);
    changed.put(field, text);
    changed.values().removeIf(String::isEmpty);
    return new Track(changed, duration);
  }

  /** A copy with this length. */
  public Track withDuration(Duration length) {
    return new Track(fields, length);
  }

  /** The text, which is empty if it is not known. */
  public String get(Field field) {
    return fields.getOrDefault(field, "");
  }

  public String title() {
    return get(Field.TITLE);
  }

  public String artist() {
    return get(Field.ARTIST);
  }

  public String album() {
    return get(Field.ALBUM);
  }

  /** Its length, if that is known. */
  public Optional<Duration> duration() {
    return Optional.ofNullable(duration);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Track track
        && fields.equals(track.fields)
        && Objects.equals(duration, track.duration);
  }

  @Override
  public int hashCode() {
    return Objects.hash(fields, duration);
  }

  @Override
  public String toString() {
    return fields + (duration == null ? "" : " " + duration);
  }
}
