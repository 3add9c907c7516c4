package bt.console.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.service.metatype.AttributeDefinition;

/** One declared setting. */
public final class Declaration {
  private static final int LONGEST_VALUE = 4096;

  /** The core's texts that are known to name no file. */
  private static final Set<String> PLAIN_TEXTS =
      Set.of("name", "class", "profiles", "pairing.pin", "a2dp.codecs");

  private final AttributeDefinition definition;
  private final String key;

  Declaration(AttributeDefinition definition) {
    this(definition, definition.getID());
  }

  private Declaration(AttributeDefinition definition, String key) {
    this.definition = definition;
    this.key = key;
  }

  public String key() {
    return key;
  }

  /** The key without a user's prefix. */
  String sharedKey() {
    return definition.getID();
  }

  /** The same setting, under a user's own key. */
  Declaration of(String user) {
    return new Declaration(definition, new UserKey(user, sharedKey()).text());
  }

  boolean isSecret() {
    return sharedKey().equals("pairing.pin")
        || definition.getType() == AttributeDefinition.PASSWORD;
  }

  /**
   * Whether changing it is as good as being the stack's owner. Metatype has no type for paths, so
   * any free text is taken to be one.
   */
  boolean isPrivileged() {
    String[] options = definition.getOptionValues();
    boolean isText =
        definition.getType() == AttributeDefinition.STRING
            || definition.getType() == AttributeDefinition.PASSWORD;
    return sharedKey().startsWith("snoop.")
        || (isText
            && (options == null || options.length == 0)
            && !PLAIN_TEXTS.contains(sharedKey()));
  }

  public String description() {
    return Objects.requireNonNullElse(definition.getDescription(), "");
  }

  public Optional<String> defaultValue() {
    return Optional.ofNullable(definition.getDefaultValue()).map(parts -> String.join(",", parts));
  }

  /** The value in the spelling that bundles expect. Throws if it does not fit the declaration. */
  String check(String value) {
    if (value.length() > LONGEST_VALUE || value.chars().anyMatch(Character::isISOControl)) {
      throw new BluetoothException(
          Reason.INVALID,
          key() + " must be one line of text, of at most " + LONGEST_VALUE + " characters");
    }
    checkCoreForm(value.strip());
    if (sharedKey().equals(AdapterSettings.PROFILES)) {
      // As other keyboards and web pages write a list.
      return value.replaceAll("[;，、；]", ",").replaceAll("\\h", " ");
    }
    boolean isList = definition.getCardinality() != 0;
    return isList
        ? Stream.of(value.split(",", -1))
            .map(item -> checkItem(item.strip()))
            .collect(Collectors.joining(","))
        : checkItem(value);
  }

  /** Two of the core's settings have forms that Metatype cannot state. */
  private void checkCoreForm(String value) {
    if (sharedKey().equals("class") && !value.matches("(0[xX])?\\p{XDigit}{1,6}")) {
      throw refuse(value, "up to six hex digits, such as 0x240404");
    }
    if (sharedKey().equals("pairing.pin")
        && (value.isEmpty() || value.getBytes(UTF_8).length > 16)) {
      throw refuse(value, "1 to 16 bytes long");
    }
  }

  private String checkItem(String value) {
    String[] options = definition.getOptionValues();
    if (options != null && options.length > 0) {
      return Stream.of(options)
          .filter(value.strip()::equalsIgnoreCase)
          .findFirst()
          .orElseThrow(() -> refuse(value, "one of " + String.join(", ", options)));
    }
    return switch (definition.getType()) {
      case AttributeDefinition.BOOLEAN -> checkBoolean(value);
      case AttributeDefinition.BYTE,
          AttributeDefinition.SHORT,
          AttributeDefinition.INTEGER,
          AttributeDefinition.LONG ->
          checkWholeNumber(value);
      default -> {
        if (!value.isEmpty() && !isValid(value)) {
          throw refuse(value, "as described: " + description());
        }
        yield value;
      }
    };
  }

  private String checkBoolean(String value) {
    return switch (value.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> "true";
      case "false", "no", "off", "0" -> "false";
      default -> throw refuse(value, "true or false");
    };
  }

  private String checkWholeNumber(String value) {
    long number;
    try {
      number = Long.parseLong(value.strip());
    } catch (NumberFormatException e) {
      throw refuse(value, "a whole number" + defaultValue().map(" such as "::concat).orElse(""));
    }
    if (!isValid(String.valueOf(number))) {
      throw refuse(value, limitTowards(number));
    }
    return String.valueOf(number);
  }

  /** Metatype keeps a range to itself, so its end is found by halving, from the default. */
  private String limitTowards(long refused) {
    String start = defaultValue().orElse("");
    if (!start.matches("-?\\d{1,18}") || !isValid(start)) {
      return "within its range: " + description();
    }
    long good = Long.parseLong(start);
    long bad = refused;
    while (true) {
      long middle = (good & bad) + ((good ^ bad) >> 1);
      if (middle == good || middle == bad) {
        return (refused > good ? "at most " : "at least ") + good;
      }
      if (isValid(String.valueOf(middle))) {
        good = middle;
      } else {
        bad = middle;
      }
    }
  }

  private boolean isValid(String value) {
    // Metatype takes a comma as a separator and trims spaces, unless they are escaped.
    String problem = definition.validate(value.replaceAll("[\\\\, ]", "\\\\$0"));
    return problem == null || problem.isEmpty();
  }

  private BluetoothException refuse(String value, String expected) {
    return new BluetoothException(
        Reason.INVALID, "%s cannot be '%s'; it must be %s".formatted(key(), value, expected));
  }
}
