package bt.console.settings;

import bt.api.BluetoothException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A key of the form {@code user.NAME.KEY}, which takes the place of KEY while NAME is the user. */
record UserKey(String user, String shared) {
  private static final String NAME = "[a-z0-9][a-z0-9_-]{0,31}";
  private static final Pattern FORM = Pattern.compile("user\\.(" + NAME + ")\\.(.+)");

  static String checkName(String typed) {
    String name = typed.strip().toLowerCase(Locale.ROOT);
    if (!name.matches(NAME)) {
      throw new BluetoothException(
          BluetoothException.Reason.INVALID,
          "a user's name has 1 to 32 of a-z, 0-9, - and _, and begins with a letter or a digit");
    }
    return name;
  }

  /** A key without its user, if it has one. */
  static String sharedOf(String key) {
    return parse(key).map(UserKey::shared).orElse(key);
  }

  static Optional<UserKey> parse(String key) {
    Matcher parts = FORM.matcher(key.strip().toLowerCase(Locale.ROOT));
    return parts.matches()
        ? Optional.of(new UserKey(parts.group(1), parts.group(2)))
        : Optional.empty();
  }

  String text() {
    return "user." + user + "." + shared;
  }
}
