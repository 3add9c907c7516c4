package bt.core.adapter;

import bt.api.Settings;
import bt.api.adapter.AdapterState;
import bt.api.adapter.ScanMode;
import bt.core.profile.ProfileSelection;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** One reading of an adapter's settings. A value that makes no sense is reported and not used. */
public final class AdapterConfig implements Settings {
  public static final String DEFAULT_TRANSPORT = "virtual";
  public static final String DEFAULT_NAME = "Bluedock";
  public static final String DEFAULT_CLASS = "0x000100";
  public static final String DEFAULT_PIN = "0000";
  public static final int DEFAULT_DISCOVERABLE_SECONDS = 120;
  public static final int DEFAULT_PROFILE_RESTARTS = 3;
  public static final int DEFAULT_FIRMWARE_MILLIS = 60_000;
  public static final int DEFAULT_LIMIT_MILLIS = 4000;
  public static final int DEFAULT_BLE_TURNING_OFF_MILLIS = 1000;

  private static final Logger LOG = System.getLogger(AdapterConfig.class.getName());

  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Path home;
  private final Path store;
  private final Optional<Path> snoop;
  private final int deviceClass;
  private final ScanMode scanMode;
  private final Duration profileLimit;

  /** Relative paths are taken from the home folder. */
  public AdapterConfig(String id, Path home, Map<String, ?> properties) {
    properties.forEach((key, value) -> values.put(key, asText(value)));
    this.home = home;
    this.store =
        parsed("store", home::resolve)
            .orElse(home.resolve("store").resolve(id.replaceAll("[^\\p{L}\\p{N}_-]", "_")));
    this.snoop = parsed("snoop", home::resolve);
    this.deviceClass = parsed("class", AdapterConfig::parseClass).orElse(parseClass(DEFAULT_CLASS));
    this.scanMode =
        parsed("scan.mode", text -> ScanMode.valueOf(text.toUpperCase(Locale.ROOT)))
            .orElse(ScanMode.CONNECTABLE);
    this.profileLimit = millis("timeout.profile", DEFAULT_LIMIT_MILLIS);
  }

  @Override
  public Optional<String> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  String transport() {
    return text("transport").orElse(DEFAULT_TRANSPORT);
  }

  ProfileSelection profiles() {
    return ProfileSelection.parse(get("profiles").orElse("*"));
  }

  String name() {
    return text("name").orElse(DEFAULT_NAME);
  }

  int deviceClass() {
    return deviceClass;
  }

  ScanMode scanMode() {
    return scanMode;
  }

  /** Zero for no limit. */
  Duration discoverableTimeout() {
    return Duration.ofSeconds(
        Math.max(0, getInt("discoverable.timeout", DEFAULT_DISCOVERABLE_SECONDS)));
  }

  String pin() {
    return text("pairing.pin").orElse(DEFAULT_PIN);
  }

  Optional<Path> snoop() {
    return snoop;
  }

  Path store() {
    return store;
  }

  Path quirks() {
    return home.resolve("quirks.conf");
  }

  boolean privacy() {
    return Boolean.parseBoolean(text("le.privacy").orElse(""));
  }

  boolean autostart() {
    return !text("autostart").orElse("true").equalsIgnoreCase("false");
  }

  /** The setting that limits a transition. */
  static String limitKey(AdapterState transition) {
    return "timeout." + transition.name().toLowerCase(Locale.ROOT).replace('_', '.');
  }

  Duration limitOf(AdapterState transition) {
    return millis(
        limitKey(transition),
        transition == AdapterState.BLE_TURNING_OFF
            ? DEFAULT_BLE_TURNING_OFF_MILLIS
            : DEFAULT_LIMIT_MILLIS);
  }

  int profileRestarts() {
    return getInt("profile.restarts", DEFAULT_PROFILE_RESTARTS);
  }

  Duration firmwareLimit() {
    return millis("timeout.firmware", DEFAULT_FIRMWARE_MILLIS);
  }

  Duration profileLimit() {
    return profileLimit;
  }

  private Duration millis(String key, int fallback) {
    return Duration.ofMillis(Math.max(1, parsed(key, Integer::parseInt).orElse(fallback)));
  }

  private Optional<String> text(String key) {
    return get(key).map(String::strip).filter(text -> !text.isEmpty());
  }

  private <T> Optional<T> parsed(String key, Function<String, T> parse) {
    try {
      return text(key).map(parse);
    } catch (IllegalArgumentException e) {
      LOG.log(
          Level.WARNING,
          "'%s' is no value for the setting %s, so its default is used"
              .formatted(values.get(key), key));
      return Optional.empty();
    }
  }

  private static int parseClass(String text) {
    if (!text.matches("(0[xX])?\\p{XDigit}{1,6}")) {
      throw new IllegalArgumentException(text);
    }
    return Integer.parseInt(text.replaceFirst("^0[xX]", ""), 16);
  }

  /** A property as text, with commas between the members of a list. */
  static String asText(Object value) {
    if (value instanceof Object[] array) {
      return asText(Arrays.asList(array));
    }
    return value instanceof Collection<?> items
        ? items.stream().map(String::valueOf).collect(Collectors.joining(","))
        : value.toString();
  }
}
