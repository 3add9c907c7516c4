package bt.console.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Right;
import bt.api.manage.Configuration.Form;
import bt.api.manage.Configuration.Range;
import bt.api.manage.Configuration.ValueType;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.osgi.service.metatype.AttributeDefinition;

/** One declared setting, under its own key or a user's. */
record Declaration(AttributeDefinition definition, String key) {
  private static final int LONGEST_VALUE = 4096;
  private static final int LAST_GUESS = 1000;

  /** The core's texts that are known to name no file. */
  private static final Set<String> PLAIN_TEXTS =
      Set.of("name", "class", "profiles", "pairing.pin", "a2dp.codecs");

  /** The key without a user's prefix. */
  private String sharedKey() {
    return definition.getID();
  }

  /** The same setting, under a user's own key. */
  Declaration of(String user) {
    return new Declaration(definition, new UserKey(user, sharedKey()).text());
  }

  ValueType type() {
    return switch (definition.getType()) {
      case AttributeDefinition.BOOLEAN -> ValueType.BOOLEAN;
      case AttributeDefinition.BYTE,
          AttributeDefinition.SHORT,
          AttributeDefinition.INTEGER,
          AttributeDefinition.LONG ->
          ValueType.INTEGER;
      case AttributeDefinition.FLOAT, AttributeDefinition.DOUBLE -> ValueType.DECIMAL;
      case AttributeDefinition.PASSWORD -> ValueType.SECRET;
      default -> sharedKey().equals("pairing.pin") ? ValueType.SECRET : ValueType.TEXT;
    };
  }

  /**
   * What a change needs. Naming a file is as good as being the stack's owner, and as Metatype has
   * no type for paths, any free text is taken to be one.
   */
  Right right() {
    boolean isText =
        (type() == ValueType.TEXT || type() == ValueType.SECRET) && options().isEmpty();
    boolean privileged =
        sharedKey().startsWith("snoop.") || (isText && !PLAIN_TEXTS.contains(sharedKey()));
    return privileged ? Right.INSTALL : Right.ADMINISTER;
  }

  Form form() {
    return new Form(type(), definition.getCardinality() != 0, options(), range(), right());
  }

  String description() {
    return Objects.requireNonNullElse(definition.getDescription(), "");
  }

  Optional<String> defaultValue() {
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

  private List<String> options() {
    return List.of(Objects.requireNonNullElse(definition.getOptionValues(), new String[0]));
  }

  private String checkItem(String value) {
    if (!options().isEmpty()) {
      return options().stream()
          .filter(value.strip()::equalsIgnoreCase)
          .findFirst()
          .orElseThrow(() -> refuse(value, "one of " + String.join(", ", options())));
    }
    return switch (type()) {
      case BOOLEAN -> checkBoolean(value);
      case INTEGER -> checkWholeNumber(value);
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
      throw refuse(
          value,
          range()
              .map(it -> number > it.max() ? "at most " + it.max() : "at least " + it.min())
              .orElse("within its range: " + description()));
    }
    return String.valueOf(number);
  }

  /** Metatype keeps a range to itself, so its ends are sought from a number that it takes. */
  private Optional<Range> range() {
    if (type() != ValueType.INTEGER || !options().isEmpty()) {
      return Optional.empty();
    }
    Stream<String> guesses = IntStream.rangeClosed(0, LAST_GUESS).mapToObj(String::valueOf);
    return Stream.concat(defaultValue().stream(), guesses)
        .filter(number -> number.matches("-?\\d{1,18}") && isValid(number))
        .findFirst()
        .map(Long::parseLong)
        .map(
            good ->
                new Range(limitTowards(good, Long.MIN_VALUE), limitTowards(good, Long.MAX_VALUE)));
  }

  private long limitTowards(long good, long end) {
    if (isValid(String.valueOf(end))) {
      return end;
    }
    long middle = (good & end) + ((good ^ end) >> 1);
    if (middle == good || middle == end) {
      return good;
    }
    return isValid(String.valueOf(middle)) ? limitTowards(middle, end) : limitTowards(good, middle);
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
