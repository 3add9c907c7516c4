package bt.console.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.Text;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The text of bt.conf: lines of {@code key = value}, edited without disturbing the other lines. */
public final class ConfFile {
  private static final String FORMAT_KEY = "format";
  private static final int FORMAT = 1;
  private static final int LONGEST_LINE = 8192;

  private static final Pattern IGNORED = Pattern.compile("\\h*(?:[#;].*)?", Pattern.DOTALL);
  private static final Pattern SETTING =
      Pattern.compile("(\\h*([A-Za-z0-9][\\w.-]*)\\h*[=:＝：]\\h*)(.*)", Pattern.DOTALL);
  private static final Pattern QUOTED =
      Pattern.compile(
          "(?:\"(.*?)\"|'(.*?)'|[“„](.*?)[”“]|‘(.*?)’)(\\h*(?:[#;].*)?)", Pattern.DOTALL);

  /** A comment's mark stands between spaces, so that {@code Car #2} is a name. */
  private static final Pattern PLAIN =
      Pattern.compile("(.*?)(?<!\\h)((?:^|\\h++)#(?:\\h.*)?|\\h*+)", Pattern.DOTALL);

  /** A line that sets something. {@code before} and {@code after} are the text around the value. */
  public record Entry(int line, String key, String value, String before, String after) {}

  private final Path path;
  private final List<String> lines;
  private final String lineEnd;

  private ConfFile(Path path, String text) {
    this.path = path;
    // Joining files leaves a byte-order mark at the start of each.
    lines = new ArrayList<>(text.lines().map(line -> line.replaceFirst("^\uFEFF+", "")).toList());
    lineEnd = text.contains("\r\n") ? "\r\n" : "\n";
  }

  static ConfFile empty(Path path) {
    return new ConfFile(path, FORMAT_KEY + " = " + FORMAT);
  }

  /** The path is for messages. */
  static ConfFile decode(Path path, byte[] bytes) throws IOException {
    String text;
    try {
      text = Text.fromFile(bytes);
    } catch (CharacterCodingException e) {
      long line =
          1 + new String(bytes, UTF_8).lines().takeWhile(each -> !each.contains("\uFFFD")).count();
      throw new IOException(
          "%s, line %d, is neither UTF-8 nor UTF-16; save it as UTF-8".formatted(path, line), e);
    }
    if (text.indexOf(0) >= 0) {
      throw new IOException(
          path + " has zero bytes in it, so it is damaged or mixes encodings; save it as UTF-8");
    }
    ConfFile file = new ConfFile(path, text);
    file.checkFormat();
    return file;
  }

  /** The settings in the file's order. Of several lines with one key, the last counts. */
  public Collection<Entry> entries() {
    Map<String, Entry> entries = new LinkedHashMap<>();
    for (int line = 1; line <= lines.size(); line++) {
      Optional<Entry> entry = parse(line, lines.get(line - 1));
      if (entry.isEmpty() && !IGNORED.matcher(lines.get(line - 1)).matches()) {
        String fault =
            lines.get(line - 1).length() > LONGEST_LINE
                ? "it has more than " + LONGEST_LINE + " characters"
                : "expected KEY = VALUE";
        throw new BluetoothException(
            Reason.INVALID, place(line) + ": " + fault + "; mend the line, or begin it with #");
      }
      entry.ifPresent(found -> entries.put(found.key(), found));
    }
    entries.remove(FORMAT_KEY);
    return entries.values();
  }

  String place(int line) {
    return path + ", line " + line;
  }

  void set(String key, String value) {
    List<Entry> old = find(key);
    if (old.isEmpty()) {
      lines.add(spell(key + " = ", value, ""));
    } else {
      Entry last = old.get(old.size() - 1);
      String after = last.after().startsWith("#") ? " " + last.after() : last.after();
      lines.set(last.line() - 1, spell(last.before(), value, after));
    }
  }

  /** Removes the key's lines, but for their comments. Returns whether there were any. */
  boolean unset(String key) {
    List<Entry> old = find(key);
    for (int i = old.size() - 1; i >= 0; i--) {
      Entry entry = old.get(i);
      if (entry.after().matches("\\h*")) {
        lines.remove(entry.line() - 1);
      } else {
        lines.set(entry.line() - 1, entry.after().replaceFirst("^\\h+", ""));
      }
    }
    return !old.isEmpty();
  }

  /** In UTF-8. */
  byte[] encode() throws IOException {
    byte[] bytes =
        lines.stream().map(line -> line + lineEnd).collect(Collectors.joining()).getBytes(UTF_8);
    if (bytes.length > ConfStore.MAX_BYTES) {
      throw new IOException(
          path + " would be larger than " + ConfStore.MAX_BYTES / 1024 + " KiB; shorten it first");
    }
    return bytes;
  }

  private void checkFormat() throws IOException {
    for (Entry entry : find(FORMAT_KEY)) {
      if (!entry.value().matches("[1-9][0-9]*")) {
        throw new IOException(place(entry.line()) + ": write " + FORMAT_KEY + " = " + FORMAT);
      }
      if (!entry.value().equals(String.valueOf(FORMAT))) {
        throw new IOException(
            "%s: the file has format '%s', and this Bluedock reads format %d; use a newer Bluedock"
                .formatted(place(entry.line()), entry.value(), FORMAT));
      }
    }
  }

  private List<Entry> find(String key) {
    return IntStream.rangeClosed(1, lines.size())
        .mapToObj(line -> parse(line, lines.get(line - 1)))
        .flatMap(Optional::stream)
        .filter(entry -> entry.key().equalsIgnoreCase(key))
        .toList();
  }

  private static Optional<Entry> parse(int line, String text) {
    Matcher setting = SETTING.matcher(text);
    if (text.length() > LONGEST_LINE || !setting.matches()) {
      return Optional.empty();
    }
    Matcher value = QUOTED.matcher(setting.group(3));
    if (!value.matches() && !value.usePattern(PLAIN).matches()) {
      return Optional.empty();
    }
    int group = 1;
    while (value.group(group) == null) {
      group++;
    }
    return Optional.of(
        new Entry(
            line,
            setting.group(2).toLowerCase(Locale.ROOT),
            value.group(group),
            setting.group(1),
            value.group(value.groupCount())));
  }

  /** The line in the first of the spellings that reads back as the value. */
  private static String spell(String before, String value, String after) {
    return Stream.of("", "\"", "'")
        .map(quote -> before + quote + value + quote + after)
        .filter(line -> parse(0, line).filter(read -> read.value().equals(value)).isPresent())
        .findFirst()
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.INVALID,
                    (before + value + after).length() + 2 > LONGEST_LINE
                        ? "its line in bt.conf would have more than " + LONGEST_LINE + " characters"
                        : "bt.conf cannot hold that mix of quotes and #; drop one"));
  }
}
