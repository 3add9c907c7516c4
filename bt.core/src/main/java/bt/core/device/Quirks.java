package bt.core.device;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.adapter.Device;
import bt.api.file.FileErrors;
import bt.api.io.Text;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Devices that need special care, from the built-in list and the user's {@code quirks.conf}. */
public final class Quirks {
  public static final String NO_ROLE_SWITCH = "no-role-switch";

  private static final Logger LOG = System.getLogger(Quirks.class.getName());
  private static final int SIZE_LIMIT = 1 << 20;
  private static final int LONGEST_LINE = 1024;
  private static final int MOST_PROBLEMS = 10;
  private static final Pattern SPACES = Pattern.compile("[\\h\\s]+");

  /** What follows the equals sign: a value, perhaps in quotes, and perhaps a comment. */
  private static final String VALUE = " ?[\"'“‘]?(%s)[\"'”’]? ?(?:[#;].*)?";

  /** For a line whose runs of spaces have each become one. */
  private static final Pattern RULE =
      Pattern.compile("(?is)(address|name)[ :]++(.+?) ?[=＝]" + VALUE.formatted("[\\w., -]+?"));

  private static final Pattern FORMAT =
      Pattern.compile("(?is)format ?[=:]" + VALUE.formatted("\\d+"));

  private record Rule(boolean byName, String prefix, Set<String> quirks) {
    boolean matches(Device device) {
      String text = byName ? plain(device.name().orElse("")) : digits(device.address().toString());
      return text.regionMatches(true, 0, prefix, 0, prefix.length());
    }
  }

  private final List<Rule> rules = new ArrayList<>();

  private Quirks() {}

  /** Blocks. A line or a file that cannot be read is reported and passed over. */
  public static Quirks load(Path userFile) {
    return load(userFile, problem -> LOG.log(Level.WARNING, problem));
  }

  static Quirks load(Path userFile, Consumer<String> problems) {
    Quirks quirks = new Quirks();
    try (InputStream builtIn =
        Objects.requireNonNull(Quirks.class.getResourceAsStream("quirks.conf"))) {
      quirks.read(new String(builtIn.readAllBytes(), UTF_8), "the built-in quirks", problems);
      if (Files.exists(userFile)) {
        if (Files.size(userFile) > SIZE_LIMIT) {
          throw new IOException("it is larger than 1 MiB");
        }
        quirks.read(Text.fromFile(Files.readAllBytes(userFile)), userFile.toString(), problems);
      }
    } catch (CharacterCodingException e) {
      problems.accept("cannot read " + userFile + ": save it as UTF-8");
    } catch (IOException e) {
      problems.accept("cannot read " + userFile + ": " + FileErrors.cause(e));
    }
    return quirks;
  }

  public boolean has(Device device, String quirk) {
    return rules.stream().anyMatch(rule -> rule.quirks().contains(quirk) && rule.matches(device));
  }

  private void read(String text, String source, Consumer<String> problems) {
    List<String> lines = text.lines().map(Quirks::plain).toList();
    int unused = 0;
    for (int index = 0; index < lines.size(); index++) {
      String line = lines.get(index);
      Matcher format = FORMAT.matcher(line);
      if (format.matches() && !format.group(1).equals("1")) {
        problems.accept(
            "%s has format %s, from a later Bluedock, and is not used"
                .formatted(source, format.group(1)));
        return;
      }
      boolean comment = line.isEmpty() || line.startsWith("#") || line.startsWith(";");
      if (!comment && !format.matches() && !add(line) && ++unused <= MOST_PROBLEMS) {
        problems.accept(
            "%s, line %d, is not used: write 'address 00:11:22 = QUIRK' or 'name TEXT = QUIRK'"
                .formatted(source, index + 1));
      }
    }
  }

  private boolean add(String line) {
    Matcher rule = RULE.matcher(line);
    if (line.length() > LONGEST_LINE || !rule.matches()) {
      return false;
    }
    boolean byName = rule.group(1).equalsIgnoreCase("name");
    String written = rule.group(2).replaceAll("^[\"'“‘](.+)[\"'”’]$", "$1");
    String prefix = byName ? written : digits(written);
    Set<String> names =
        Set.copyOf(Arrays.asList(rule.group(3).toLowerCase(Locale.ROOT).split("[,\\s]+")));
    return (byName || prefix.matches("(\\p{XDigit}{2}){1,6}"))
        && rules.add(new Rule(byName, prefix, names));
  }

  /** One spelling for texts that look the same. */
  private static String plain(String text) {
    return SPACES
        .matcher(Normalizer.normalize(text.replace("\uFEFF", ""), Normalizer.Form.NFC))
        .replaceAll(" ")
        .strip();
  }

  private static String digits(String address) {
    return address.replaceAll("[:_-]", "");
  }
}
