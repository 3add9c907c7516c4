package bt.api;

import java.util.Optional;

/**
 * An adapter's settings, as they are now.
 *
 * <p>A bundle declares its own with a Metatype object class definition whose id and PID start with
 * {@value #DECLARATION_PREFIX}. The command line then accepts, checks and describes them.
 */
@FunctionalInterface
public interface Settings {
  /** How the ids of Metatype definitions that declare settings begin. */
  String DECLARATION_PREFIX = "bt.settings.";

  /** The value, if one was set. */
  Optional<String> get(String key);

  /** The value as a whole number, or the fallback if it is not set or is no number. */
  default int getInt(String key, int fallback) {
    try {
      return get(key).map(String::strip).map(Integer::parseInt).orElse(fallback);
    } catch (NumberFormatException e) {
      return fallback;
    }
  }

  /**
   * Whether {@code user.NAME.KEY} can set this key for one user. Those that concern the machine are
   * the same for all: the transport, the store, captures, rights, time limits and start-up.
   */
  static boolean isPerUser(String key) {
    return !key.matches(
        "(?i)(transport|store|autostart|recovery|snoop|rights|timeout|factory|user)(\\..*)?");
  }
}
