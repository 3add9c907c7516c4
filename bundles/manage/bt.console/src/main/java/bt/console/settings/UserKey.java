package bt.console.settings;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A key of the form {@code user.NAME.KEY}, which takes the place of KEY while NAME is the user. */
public record UserKey(String user, String shared) {
  private static final String NAME = "[a-z0-9][a-z0-9_-]{0,31}";
  private static final Pattern FORM = Pattern.compile("user\\.(" + NAME + ")\\.(.+)");

  public static boolean isName(String user) {
    return user.matches(NAME);
  }

  public static Optional<UserKey> parse(String key) {
    Matcher parts = FORM.matcher(key.strip().toLowerCase(Locale.ROOT));
    return parts.matches()
        ? Optional.of(new UserKey(parts.group(1), parts.group(2)))
        : Optional.empty();
  }

  public String text() {
    return "user." + user + "." + shared;
  }
}
