package bt.core.adapter.context;

import bt.api.Settings;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Right;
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
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One reading of an adapter's settings. A value that makes no sense is reported and not used. */
public final class AdapterConfig implements Settings {
  public static final String DEFAULT_TRANSPORT = "virtual";
  public static final String DEFAULT_NAME = "Bluedock";
  public static final String DEFAULT_CLASS = "0x000100";
  public static final String DEFAULT_PIN = "0000";
  public static final int DEFAULT_DISCOVERABLE_SECONDS = 120;
  public static final int DEFAULT_PROFILE_RESTARTS = 3;
  public static final int DEFAULT_AUDIO_DEVICES = 5;
  public static final int DEFAULT_SNOOP_MEBIBYTES = 16;
  public static final int DEFAULT_SERVICE_MILLIS = 1000;
  public static final int DEFAULT_FIRMWARE_MILLIS = 60_000;
  public static final int DEFAULT_LIMIT_MILLIS = 4000;
  public static final int DEFAULT_BLE_TURNING_OFF_MILLIS = 1000;

  /** They have every right, so that the home's owner cannot be locked out. */
  private static final Set<String> TRUSTED_BUNDLES = Set.of("bt.console", "bt.deploy");

  private static final Logger LOG = System.getLogger(AdapterConfig.class.getName());

  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final String id;
  private final Path home;
  private final Map<String, ?> properties;
  private final String user;
  private final Path store;
  private final Optional<Path> snoop;
  private final int deviceClass;
  private final ScanMode scanMode;
  private final Duration profileLimit;
  private final Duration serviceLimit;

  /** Relative paths are taken from the home folder. */
  public AdapterConfig(String id, Path home, Map<String, ?> properties) {
    this(id, home, properties, AdapterManager.OWNER);
  }

  private AdapterConfig(String id, Path home, Map<String, ?> properties, String user) {
    properties.forEach((key, value) -> values.put(key, asText(value)));
    String own = "user." + user + ".";
    properties.forEach(
        (key, value) -> {
          if (key.regionMatches(true, 0, own, 0, own.length())
              && Settings.isPerUser(key.substring(own.length()))) {
            values.put(key.substring(own.length()), asText(value));
          }
        });
    this.id = id;
    this.home = home;
    this.properties = properties;
    this.user = user;
    this.store = parsed("store", home::resolve).orElse(managerFolder());
    this.snoop = parsed("snoop", home::resolve);
    this.deviceClass = parsed("class", AdapterConfig::parseClass).orElse(parseClass(DEFAULT_CLASS));
    this.scanMode =
        parsed("scan.mode", text -> ScanMode.valueOf(text.toUpperCase(Locale.ROOT)))
            .orElse(ScanMode.CONNECTABLE);
    this.serviceLimit = millis("timeout.service", DEFAULT_SERVICE_MILLIS);
    this.profileLimit = millis("timeout.profile", DEFAULT_LIMIT_MILLIS);
  }

  @Override
  public Optional<String> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  String id() {
    return id;
  }

  public String transport() {
    return text("transport").orElse(DEFAULT_TRANSPORT);
  }

  public ProfileSelection profiles() {
    return ProfileSelection.parse(get("profiles").orElse("*"));
  }

  public String name() {
    return text("name").orElse(DEFAULT_NAME);
  }

  public int deviceClass() {
    return deviceClass;
  }

  public ScanMode scanMode() {
    return scanMode;
  }

  /** Zero for no limit. */
  public Duration discoverableTimeout() {
    return Duration.ofSeconds(
        Math.max(0, getInt("discoverable.timeout", DEFAULT_DISCOVERABLE_SECONDS)));
  }

  String pin() {
    return text("pairing.pin").orElse(DEFAULT_PIN);
  }

  Optional<Path> snoop() {
    return snoop;
  }

  /** The same properties, with another user's own settings in force. */
  public AdapterConfig forUser(String name) {
    return name.equals(user) ? this : new AdapterConfig(id, home, properties, name);
  }

  public String user() {
    return user;
  }

  public Path managerFolder() {
    return home.resolve("store").resolve(id.replaceAll("[^\\p{L}\\p{N}_-]", "_"));
  }

  public Path storeRoot() {
    return store;
  }

  public Path store() {
    return Users.storeOf(user, store);
  }

  /** By lists of symbolic names, each of which may end in a star. */
  public Set<Right> rightsOf(String bundle) {
    return Stream.of(Right.values())
        .filter(
            right ->
                TRUSTED_BUNDLES.contains(bundle)
                    || Stream.of(get("rights.bundles." + right).orElse("*").split("[,\\s]+"))
                        .anyMatch(
                            name ->
                                name.endsWith("*")
                                    ? bundle.startsWith(name.substring(0, name.length() - 1))
                                    : !name.isEmpty() && name.equals(bundle)))
        .collect(Collectors.toSet());
  }

  public boolean isDisallowed() {
    return flag("disallowed", false);
  }

  public boolean isFactoryTest() {
    return flag("factory.test", false);
  }

  /**
   * The doctor sets this. It is no setting: Configuration Admin's private keys begin with a dot.
   */
  public boolean isProbe() {
    return flag(".probe", false);
  }

  public boolean reconnects() {
    return flag("reconnect", true);
  }

  public boolean recovers() {
    return flag("recovery", true);
  }

  public int audioDevices() {
    return getInt("audio.devices.max", DEFAULT_AUDIO_DEVICES);
  }

  boolean snoopsKeys() {
    return flag("snoop.keys", false);
  }

  long snoopBytes() {
    return (long) Math.max(1, getInt("snoop.size", DEFAULT_SNOOP_MEBIBYTES)) << 20;
  }

  public Path quirks() {
    return home.resolve("quirks.conf");
  }

  public boolean privacy() {
    return flag("le.privacy", false);
  }

  public boolean autostart() {
    return flag("autostart", true);
  }

  /** The setting that limits a transition. */
  public static String limitKey(AdapterState transition) {
    return "timeout." + transition.name().toLowerCase(Locale.ROOT).replace('_', '.');
  }

  public Duration limitOf(AdapterState transition) {
    return millis(
        limitKey(transition),
        transition == AdapterState.BLE_TURNING_OFF
            ? DEFAULT_BLE_TURNING_OFF_MILLIS
            : DEFAULT_LIMIT_MILLIS);
  }

  public int profileRestarts() {
    return getInt("profile.restarts", DEFAULT_PROFILE_RESTARTS);
  }

  public Duration firmwareLimit() {
    return millis("timeout.firmware", DEFAULT_FIRMWARE_MILLIS);
  }

  public Duration serviceLimit() {
    return serviceLimit;
  }

  public Duration profileLimit() {
    return profileLimit;
  }

  private boolean flag(String key, boolean fallback) {
    return text(key).filter(text -> text.equalsIgnoreCase(Boolean.toString(!fallback))).isPresent()
        != fallback;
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
