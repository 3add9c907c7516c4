package bt.media;

import bt.api.media.Playback;
import bt.api.media.Track;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JSON fields that the media commands share. */
public final class TrackJson {
  private TrackJson() {}

  public static Map<String, @Nullable Object> of(Track track) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("title", track.title());
    fields.put("artist", track.artist());
    fields.put("album", track.album());
    fields.put("duration_ms", track.duration().map(Duration::toMillis).orElse(null));
    return fields;
  }

  public static Map<String, @Nullable Object> of(Playback playback) {
    Map<String, @Nullable Object> fields = of(playback.track().orElse(Track.titled("")));
    fields.put("position_ms", playback.position().toMillis());
    fields.put("state", playback.state().name());
    return fields;
  }
}
