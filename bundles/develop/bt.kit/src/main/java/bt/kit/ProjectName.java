package bt.kit;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A name as a user typed it, in the forms that a project needs. All are plain ASCII, and so need no
 * escapes in Java or XML.
 *
 * @param group the package that the project's own lies in
 * @param words in lower case
 */
record ProjectName(String group, List<String> words) {
  private static final int LIMIT = 64;
  private static final String DEFAULT_GROUP = "com.example";
  private static final Pattern QUALIFIED =
      Pattern.compile("((?:[a-z][a-z0-9_]*\\.)+)([A-Za-z][^.]*)");
  private static final Pattern FOREIGN = Pattern.compile("[^A-Za-z0-9 _.-]");
  private static final Pattern WORD_BREAK =
      Pattern.compile("[ _.-]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z0-9])(?=[A-Z][a-z])");
  private static final Set<String> KEYWORDS =
      Set.of(
          """
          abstract assert boolean break byte case catch char class const continue default do double
          else enum extends false final finally float for goto if implements import instanceof int
          interface long native new null package private protected public return short static
          strictfp super switch synchronized this throw throws transient true try void volatile while
          """
              .split("\\s"));

  /** These would give a class the name of one that the templates import. */
  private static final Set<String> TAKEN_TYPES = Set.of("Bluetooth", "Running", "Gatt");

  /** Throws {@link IllegalArgumentException} with what is wrong. */
  static ProjectName parse(String typed) {
    String plain =
        Normalizer.normalize(typed, Normalizer.Form.NFKD)
            .replaceAll("\\p{M}|['\u2019]", "")
            .strip();
    Matcher foreign = FOREIGN.matcher(plain);
    if (foreign.find()) {
      throw refusal(
          typed,
          "bundles and Maven take only A to Z and digits; spell it with those, and spaces or dashes");
    }
    if (plain.length() > LIMIT) {
      throw refusal(typed, "it has more than " + LIMIT + " characters");
    }
    Matcher qualified = QUALIFIED.matcher(plain);
    boolean hasGroup = qualified.matches();
    String group = hasGroup ? plain.substring(0, qualified.end(1) - 1) : DEFAULT_GROUP;
    List<String> words =
        WORD_BREAK
            .splitAsStream(hasGroup ? qualified.group(2) : plain)
            .filter(word -> !word.isEmpty())
            .map(word -> word.toLowerCase(Locale.ROOT))
            .toList();
    if (words.isEmpty()) {
      throw refusal(typed, "it has no letter or digit");
    }
    if (group.matches("(bt|java)(\\..*)?")) {
      throw refusal(
          typed, "the packages under bt and java are taken; begin with your own, such as com.acme");
    }
    for (String part : group.split("\\.", -1)) {
      if (KEYWORDS.contains(part)) {
        throw refusal(typed, "'" + part + "' is a Java keyword, which no package may have");
      }
    }
    return new ProjectName(group, words);
  }

  /** For Maven, the profile and commands: {@code car-horn}. */
  String dashed() {
    return String.join("-", words);
  }

  /** For people: {@code Car Horn}. */
  String title() {
    return words.stream()
        .map(word -> word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1))
        .collect(Collectors.joining(" "));
  }

  /** How the names of classes begin: {@code CarHorn}. */
  String type() {
    String type = title().replace(" ", "");
    return Character.isDigit(type.charAt(0)) || TAKEN_TYPES.contains(type) ? "My" + type : type;
  }

  /** Also the bundle's symbolic name: {@code com.example.carhorn}. */
  String javaPackage() {
    String own = String.join("", words);
    return group + (Character.isDigit(own.charAt(0)) || KEYWORDS.contains(own) ? ".my" : ".") + own;
  }

  private static IllegalArgumentException refusal(String typed, String cause) {
    return new IllegalArgumentException("'" + typed + "' cannot name a project: " + cause);
  }
}
