package bt.core.adapter.context;

import bt.api.Settings;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Right;
import bt.api.adapter.ScanMode;
import bt.core.profile.ProfileSelection;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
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
  static final String DEFAULT_CLASS = "0x000100";

  /** They have every right, so that the home's owner cannot be locked out. */
  private static final Set<String> TRUSTED_BUNDLES = Set.of("bt.console", "bt.deploy");

  private static final Logger LOG = System.getLogger(AdapterConfig.class.getName());

  /** Each as it is set, or else its default. The methods below interpret those that need it. */
  public final CoreSettings core;

  public final String id;
  public final String user;
  public final Path storeRoot;
  public final int deviceClass;
  public final ScanMode scanMode;
  public final Duration profileLimit;
  public final Duration serviceLimit;
  final Optional<Path> snoop;

  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Path home;
  private final Map<String, ?> properties;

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
    this.storeRoot = parsed("store", home::resolve).orElse(managerFolder());
    this.snoop = parsed("snoop", home::resolve);
    this.core = readDeclared();
    this.deviceClass = parsed("class", AdapterConfig::parseClass).orElse(parseClass(DEFAULT_CLASS));
    this.scanMode =
        parsed("scan.mode", text -> ScanMode.valueOf(text.toUpperCase(Locale.ROOT)))
            .orElse(ScanMode.CONNECTABLE);
    this.serviceLimit = millis(core.timeout_service());
    this.profileLimit = millis(core.timeout_profile());
  }

  @Override
  public Optional<String> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  public ProfileSelection profiles() {
    return ProfileSelection.parse(get("profiles").orElse("*"));
  }

  /** The same properties, with another user's own settings in force. */
  public AdapterConfig forUser(String name) {
    return name.equals(user) ? this : new AdapterConfig(id, home, properties, name);
  }

  public Path managerFolder() {
    return home.resolve("store").resolve(id.replaceAll("[^\\p{L}\\p{N}_-]", "_"));
  }

  public Path store() {
    return Users.storeOf(user, storeRoot);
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

  /**
   * The doctor sets this. It is no setting: Configuration Admin's private keys begin with a dot.
   */
  public boolean isProbe() {
    return flag(".probe", false);
  }

  public Path quirks() {
    return home.resolve("quirks.conf");
  }

  /** The setting that limits a transition. */
  public static String limitKey(AdapterState transition) {
    return "timeout." + transition.name().toLowerCase(Locale.ROOT).replace('_', '.');
  }

  public Duration limitOf(AdapterState transition) {
    return millis(
        switch (transition) {
          case BLE_TURNING_ON -> core.timeout_ble_turning_on();
          case TURNING_ON -> core.timeout_turning_on();
          case TURNING_OFF -> core.timeout_turning_off();
          default -> core.timeout_ble_turning_off();
        });
  }

  public Duration firmwareLimit() {
    return millis(core.timeout_firmware());
  }

  private boolean flag(String key, boolean fallback) {
    return text(key).filter(text -> text.equalsIgnoreCase(Boolean.toString(!fallback))).isPresent()
        != fallback;
  }

  private CoreSettings readDeclared() {
    Map<Method, Object> read = new HashMap<>();
    for (Method setting : CoreSettings.class.getDeclaredMethods()) {
      String key = setting.getName().replace("$", "").replace('_', '.');
      read.put(setting, valueOf(key, setting.getDefaultValue()));
    }
    Class<?>[] type = {CoreSettings.class};
    return (CoreSettings)
        Proxy.newProxyInstance(
            type[0].getClassLoader(), type, (proxy, setting, none) -> read.get(setting));
  }

  private Object valueOf(String key, Object fallback) {
    if (fallback instanceof Boolean on) {
      return flag(key, on);
    }
    return this.<Object>parsed(key, fallback instanceof Integer ? Integer::valueOf : text -> text)
        .orElse(fallback);
  }

  private static Duration millis(int setting) {
    return Duration.ofMillis(Math.max(1, setting));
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
