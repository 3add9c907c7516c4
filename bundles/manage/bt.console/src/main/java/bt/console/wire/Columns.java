package bt.console.wire;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text measured in a terminal's columns, of which CJK characters and emoji take two. */
public final class Columns {
  private static final Pattern CHARACTER = Pattern.compile("\\X");
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Mn}\\p{Me}\\p{Cf}]+");

  /** East Asian Wide and Fullwidth (Unicode Standard Annex 11), and flags. */
  private static final Pattern WIDE =
      Pattern.compile(
          "[\\x{1100}-\\x{115F}\\x{2E80}-\\x{303E}\\x{3041}-\\x{A4CF}\\x{AC00}-\\x{D7A3}"
              + "\\x{F900}-\\x{FAFF}\\x{FE10}-\\x{FE19}\\x{FE30}-\\x{FE6F}\\x{FF01}-\\x{FF60}"
              + "\\x{FFE0}-\\x{FFE6}\\x{1F1E6}-\\x{1F64F}\\x{1F680}-\\x{1F6FF}\\x{1F7E0}-\\x{1F7F0}"
              + "\\x{1F90C}-\\x{1FAFF}\\x{20000}-\\x{3FFFD}⌚⌛⏰⏳☔☕⚡⚪⚫⚽⚾⛄⛅⛔✅✨❌❓❗⭐⭕]");

  private Columns() {}

  public static int width(String text) {
    return CHARACTER.matcher(text).results().mapToInt(found -> widthOfOne(found.group())).sum();
  }

  /** The text, or as much of it as fits before an ellipsis. */
  public static String cut(String text, int columns) {
    if (width(text) <= columns) {
      return text;
    }
    Matcher characters = CHARACTER.matcher(text);
    int used = 0;
    while (characters.find()) {
      used += widthOfOne(characters.group());
      if (used >= columns) {
        break;
      }
    }
    return text.substring(0, characters.start()) + "…";
  }

  /** The text in exactly this many columns. */
  public static String fill(String text, int columns) {
    String shown = cut(text, columns);
    return shown + " ".repeat(columns - width(shown));
  }

  private static int widthOfOne(String character) {
    if (INVISIBLE.matcher(character).matches()) {
      return 0;
    }
    return WIDE.matcher(character).lookingAt() ? 2 : 1;
  }
}
