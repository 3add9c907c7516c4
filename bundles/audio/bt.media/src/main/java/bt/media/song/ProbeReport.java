package bt.media.song;

import bt.api.audio.PcmFormat;
import bt.api.media.Track;
import bt.api.media.Track.Field;
import bt.media.wav.Tags;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What ffprobe says of a file's first audio stream, in its "flat" format. */
final class ProbeReport {
  static final String ENTRIES =
      "stream=sample_rate,channels:format=duration:stream_tags=title,artist,album,genre,track:format_tags=title,artist,album,genre,track";

  private static final String STREAM = "streams.stream.0.";
  private static final Map<String, Field> TAGS =
      Map.of(
          "title", Field.TITLE,
          "artist", Field.ARTIST,
          "album", Field.ALBUM,
          "genre", Field.GENRE,
          "track", Field.TRACK_NUMBER);
  private static final Pattern ESCAPE = Pattern.compile("\\\\(.)");
  private static final Pattern NUMBER = Pattern.compile("\\d{1,9}(\\.\\d+)?");

  private final Map<String, String> values = new HashMap<>();

  ProbeReport(String text) {
    for (String line : text.lines().toList()) {
      int equals = line.indexOf('=');
      if (equals > 0) {
        values.put(
            line.substring(0, equals).toLowerCase(Locale.ROOT),
            unquoted(line.substring(equals + 1)));
      }
    }
  }

  /** The format to ask ffmpeg for, or empty if there is no audio. */
  Optional<PcmFormat> format() {
    int rate = (int) number(STREAM + "sample_rate");
    int channels = (int) number(STREAM + "channels");
    if (rate == 0 || channels == 0) {
      return Optional.empty();
    }
    boolean usable = rate >= Song.LOWEST_RATE && rate <= Song.HIGHEST_RATE;
    return Optional.of(
        new PcmFormat(usable ? rate : PcmFormat.CD.sampleRate(), Math.min(channels, 2)));
  }

  Track track() {
    Track track = Track.titled("");
    // Ogg keeps its tags with the stream; elsewhere the file's own outrank those.
    for (String owner : List.of(STREAM, "format.")) {
      for (Map.Entry<String, Field> tag : TAGS.entrySet()) {
        track =
            Tags.add(
                track, tag.getValue(), values.getOrDefault(owner + "tags." + tag.getKey(), ""));
      }
    }
    long millis = Math.round(number("format.duration") * 1000);
    return millis > 0 ? track.withDuration(Duration.ofMillis(millis)) : track;
  }

  /** 0 for "N/A" or no value. */
  private double number(String key) {
    String value = values.getOrDefault(key, "");
    return NUMBER.matcher(value).matches() ? Double.parseDouble(value) : 0;
  }

  private static String unquoted(String value) {
    if (value.length() < 2 || !value.startsWith("\"") || !value.endsWith("\"")) {
      return value;
    }
    return ESCAPE
        .matcher(value.substring(1, value.length() - 1))
        .replaceAll(
            escape ->
                escape.group(1).matches("[nr]") ? " " : Matcher.quoteReplacement(escape.group(1)));
  }
}
