package bt.lyrics;

import bt.api.media.Track;
import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the text of an LRC file. The format has no standard, so this takes all common dialects. */
final class LrcParser {
  static final Pattern LINE_END = Pattern.compile("\\r\\n|[\\n\\r\\x{85}\\x{2028}\\x{2029}]");

  private static final int MAX_LINES = 50_000;

  /** Counts a line once for each of its times, so that a small file cannot swell in memory. */
  private static final int MAX_CHARACTERS = 1 << 20;

  /** In square or full-width brackets. */
  private static final Pattern LEADING_TAG = Pattern.compile("\\h*+[\\[［]([^\\[\\]［］]*+)[\\]］]");

  /** m:ss with an optional fraction after a point, comma or colon; or h:mm:ss.fraction. */
  private static final Pattern TIME =
      Pattern.compile("(?:(\\d{1,2}):(?=\\d+:\\d+[.,]))?(\\d{1,4}):(\\d{1,2})(?:[.,:](\\d{1,9}))?");

  /** Some music services put "-1" after the times of the credits. */
  private static final Pattern LINE_TIME = Pattern.compile(TIME.pattern() + "(?:-\\d)?");

  /** A time, or a start and a length in milliseconds. */
  private static final Pattern WORD_TIME =
      Pattern.compile("[<\\[]" + TIME.pattern() + "[>\\]]|<-?\\d++,-?\\d++(?:,\\d++)?>");

  private static final Pattern NAMED_TAG =
      Pattern.compile("\\[\\h*+([A-Za-z#][A-Za-z_]*+)\\h*+[:：](.*)]");
  private static final Pattern OFFSET = Pattern.compile("([+-]?\\d{1,9})(?:ms)?");
  private static final Pattern BLANKS = Pattern.compile("[\\h\\p{Cc}]+");

  /** Stray byte-order marks, zero-width spaces and the colour codes of a terminal. */
  private static final Pattern INVISIBLE = Pattern.compile("[\\x{FEFF}\\x{200B}]|\\e\\[[0-9;]*m");

  /** Normalising sorts a letter's accents in quadratic time. No language has more than 30. */
  private static final Pattern PILE_OF_ACCENTS =
      Pattern.compile("([\\p{M}\\x{FF9E}\\x{FF9F}]{30})[\\p{M}\\x{FF9E}\\x{FF9F}]++");

  private static final Map<String, Track.Field> FIELDS =
      Map.of("ti", Track.Field.TITLE, "ar", Track.Field.ARTIST, "al", Track.Field.ALBUM);

  private final Map<Long, List<String>> textsByTime = new TreeMap<>();
  private final Map<Track.Field, String> tags = new EnumMap<>(Track.Field.class);
  private final List<Integer> skipped = new ArrayList<>();
  private long offset;
  private int lineNumber;
  private int timedLines;
  private long characters;

  private LrcParser() {}

  static Lyrics parse(String text) throws IOException {
    LrcParser parser = new LrcParser();
    for (Iterator<String> lines = LINE_END.splitAsStream(text).iterator(); lines.hasNext(); ) {
      parser.read(lines.next());
    }
    return parser.result();
  }

  private void read(String raw) throws IOException {
    lineNumber++;
    String line = tidy(INVISIBLE.matcher(raw).replaceAll(""));
    List<Long> times = new ArrayList<>();
    Matcher tag = LEADING_TAG.matcher(line);
    int textStart = 0;
    while (tag.region(textStart, line.length()).lookingAt()) {
      Matcher time = LINE_TIME.matcher(plain(tag.group(1)));
      if (time.matches()) {
        times.add(millisOf(time));
      } else if (!times.isEmpty() || !readNamedTag(tag.group().strip())) {
        break;
      }
      textStart = tag.end();
    }
    String rest = line.substring(textStart);
    if (!times.isEmpty()) {
      add(times, tidy(WORD_TIME.matcher(rest).replaceAll("")));
    } else if (!rest.isEmpty() && !readNamedTag(rest) && skipped.size() < MAX_LINES) {
      skipped.add(lineNumber);
    }
  }

  private boolean readNamedTag(String text) throws IOException {
    Matcher tag = NAMED_TAG.matcher(text);
    if (!tag.matches()) {
      return false;
    }
    String name = tag.group(1).toLowerCase(Locale.ROOT);
    String value = tidy(tag.group(2));
    Track.Field field = FIELDS.get(name);
    if (field != null) {
      tags.put(field, value);
    } else if (name.equals("offset") && !value.isEmpty()) {
      Matcher number = OFFSET.matcher(plain(value));
      if (!number.matches()) {
        throw new IOException(
            "the offset on line " + lineNumber + " is not whole milliseconds, as in [offset:-500]");
      }
      offset = Long.parseLong(number.group(1));
    }
    return true;
  }

  private void add(List<Long> times, String text) throws IOException {
    timedLines += times.size();
    characters += (long) times.size() * text.length();
    if (timedLines > MAX_LINES || characters > MAX_CHARACTERS) {
      throw new IOException(
          "it has more than " + MAX_LINES + " timed lines or " + MAX_CHARACTERS + " characters");
    }
    for (long time : times) {
      textsByTime.computeIfAbsent(time, unused -> new ArrayList<>(1)).add(text);
    }
  }

  private Lyrics result() throws IOException {
    if (textsByTime.isEmpty()) {
      throw new IOException("it has no timed line, such as [00:12.50]words");
    }
    List<Lyrics.Line> lines = new ArrayList<>();
    // A positive offset makes lines come sooner. Lines that share a time are translations.
    textsByTime.forEach(
        (time, texts) ->
            lines.add(
                new Lyrics.Line(
                    Math.max(0, time - offset),
                    texts.stream()
                        .filter(text -> !text.isEmpty())
                        .distinct()
                        .collect(Collectors.joining(" / ")))));
    return new Lyrics(List.copyOf(lines), Map.copyOf(tags), List.copyOf(skipped));
  }

  private static long millisOf(Matcher time) {
    long hours = time.group(1) == null ? 0 : Long.parseLong(time.group(1));
    long minutes = hours * 60 + Long.parseLong(time.group(2));
    long seconds = minutes * 60 + Long.parseLong(time.group(3));
    String fraction = Objects.requireNonNullElse(time.group(4), "") + "000";
    return seconds * 1000 + Long.parseLong(fraction.substring(0, 3));
  }

  /** A number as typed, without spaces and with full-width forms and the minus sign as ASCII. */
  private static String plain(String number) {
    return normalize(number, Normalizer.Form.NFKC).replace(" ", "").replace('−', '-');
  }

  /** Single spaces, and accents joined to their letters: displays draw loose ones badly. */
  private static String tidy(String text) {
    return normalize(BLANKS.matcher(text).replaceAll(" ").strip(), Normalizer.Form.NFC);
  }

  private static String normalize(String text, Normalizer.Form form) {
    return Normalizer.normalize(PILE_OF_ACCENTS.matcher(text).replaceAll("$1"), form);
  }
}
