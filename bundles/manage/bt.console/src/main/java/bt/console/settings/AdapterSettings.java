package bt.console.settings;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.console.Poll;
import bt.console.ServiceUse;
import bt.console.Suggestions;
import bt.console.access.Grants;
import bt.console.wire.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Dictionary;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.MetaTypeService;

/** The settings of the adapter that {@code bt run} makes: in bt.conf, and in force. */
@Component(service = AdapterSettings.class)
public final class AdapterSettings {
  public static final String TRANSPORT = "transport";
  public static final String PROFILES = "profiles";

  private static final Duration TIME_TO_APPLY = Duration.ofSeconds(10);

  private interface Edit {
    void applyTo(ConfStore file) throws IOException;
  }

  private final BundleContext context;
  private final ConfigurationAdmin admin;
  private final MetaTypeService metatype;

  @Activate
  public AdapterSettings(
      BundleContext context,
      @Reference ConfigurationAdmin admin,
      @Reference MetaTypeService metatype) {
    this.context = context;
    this.admin = admin;
    this.metatype = metatype;
  }

  Declarations declarations() {
    return Declarations.of(context.getBundles(), metatype);
  }

  /** Makes the adapter from bt.conf and the flags that were typed in a folder. */
  public synchronized Map<String, String> start(
      Map<String, String> flags, Path folder, Consumer<String> warnings) throws IOException {
    Declarations declarations = declarations();
    Map<String, String> given = new TreeMap<>();
    flags.forEach(
        (key, value) -> {
          Declaration declared = declarations.require(key);
          String checked = declared.check(value);
          // The stack runs in the user's folder, and a socket's path may only fit if it is
          // relative.
          boolean asTyped = declared.key().equals(TRANSPORT) && !checked.contains(":~/");
          given.put(
              declared.key(),
              asTyped ? checked : PathSettings.anchor(declared.key(), checked, folder));
        });
    Map<String, String> settings = stored(declarations, warnings);
    settings.putAll(given);
    warnOf(settings, warnings);
    configure(settings);
    return settings;
  }

  /** Whose settings are in force. Only a running stack has another user than the owner. */
  String user() {
    try (ServiceUse services = new ServiceUse(context)) {
      return isStack() ? services.adapter().manager().user() : AdapterManager.OWNER;
    }
  }

  /** What is set: on the running adapter, or else in bt.conf. */
  public synchronized Map<String, String> current(Consumer<String> warnings) throws IOException {
    Dictionary<String, Object> properties = isStack() ? configuration().getProperties() : null;
    if (properties == null) {
      return stored(declarations(), warnings);
    }
    Map<String, String> settings = new TreeMap<>();
    FrameworkUtil.asMap(properties).forEach((key, value) -> settings.put(key, value.toString()));
    settings.keySet().removeIf(key -> key.startsWith("service."));
    return settings;
  }

  void set(Declaration declared, String value, Path folder, Consumer<String> warnings)
      throws IOException, InterruptedException {
    String key = declared.key();
    String checked = PathSettings.anchor(key, declared.check(value), home().resolve(folder));
    change(key, checked, file -> file.set(key, checked), warnings);
    warnOf(Map.of(key, checked), warnings);
  }

  void unset(String typed, Consumer<String> warnings) throws IOException, InterruptedException {
    Declarations declarations = declarations();
    Optional<String> declared = declarations.find(typed).map(Declaration::key);
    String key = declared.orElse(typed.toLowerCase(Locale.ROOT));
    Edit removal =
        file -> {
          if (!file.unset(key) && declared.isEmpty()) {
            throw new BluetoothException(Reason.INVALID, declarations.unknown(typed));
          }
        };
    change(key, null, removal, warnings);
  }

  /** Changes bt.conf, and returns once a running adapter has the value. */
  private void change(String key, @Nullable String value, Edit edit, Consumer<String> warnings)
      throws IOException, InterruptedException {
    try (ServiceUse services = new ServiceUse(context)) {
      Adapter adapter = isStack() ? services.adapter() : null;
      synchronized (this) {
        edit.applyTo(new ConfStore(home()));
        if (adapter != null) {
          apply(adapter, key, value, warnings);
        }
      }
    }
  }

  private void apply(Adapter adapter, String key, @Nullable String value, Consumer<String> warnings)
      throws IOException, InterruptedException {
    Map<String, String> settings = current(warnings);
    settings.compute(key, (unused, old) -> value);
    configure(settings);
    String own = new UserKey(adapter.manager().user(), key).text();
    if (Settings.isPerUser(key) && settings.containsKey(own)) {
      warnings.accept(own + " takes the place of " + key + " for the current user");
      return;
    }
    String wanted = value == null ? "" : value.strip();
    if (!Poll.until(
        TIME_TO_APPLY, () -> adapter.settings().get(key).orElse("").strip().equals(wanted))) {
      throw new BluetoothException(
          Reason.TIMEOUT,
          key + " is stored, but the adapter has not taken it up; see the stack's log");
    }
  }

  private Map<String, String> stored(Declarations declarations, Consumer<String> warnings)
      throws IOException {
    ConfFile file = new ConfStore(home()).read();
    Map<String, String> settings = new TreeMap<>();
    for (ConfFile.Entry entry : file.entries()) {
      String place = file.place(entry.line()) + ": ";
      Optional<Declaration> declared = declarations.find(entry.key());
      if (declared.isEmpty()) {
        warnings.accept(place + declarations.unknown(entry.key()));
        settings.put(entry.key(), entry.value());
        continue;
      }
      try {
        String key = declared.get().key();
        settings.put(key, PathSettings.anchor(key, declared.get().check(entry.value()), home()));
      } catch (BluetoothException e) {
        throw new BluetoothException(Reason.INVALID, place + e.getMessage(), e);
      }
    }
    return settings;
  }

  /** Only warnings: a profile's bundle may be about to arrive, and a user to be made. */
  private void warnOf(Map<String, String> settings, Consumer<String> warnings) throws IOException {
    Set<String> installed =
        ServiceUse.ranked(context, Profile.class, null).stream()
            .map(profile -> String.valueOf(profile.getProperty(BluetoothProfile.PREFIX_ + "name")))
            .collect(Collectors.toSet());
    settings.entrySet().stream()
        .filter(setting -> UserKey.sharedOf(setting.getKey()).equals(PROFILES))
        .flatMap(setting -> Pattern.compile("[,\\s]+").splitAsStream(setting.getValue()))
        .filter(name -> !name.isEmpty() && !installed.contains(name.toLowerCase(Locale.ROOT)))
        .forEach(
            name ->
                Suggestions.question(name, installed)
                    .map(question -> "no profile '" + name + "' is installed; " + question)
                    .ifPresent(warnings));
    new Grants(key -> Optional.ofNullable(settings.get(key))).obstacles(home()).forEach(warnings);
  }

  private void configure(Map<String, String> settings) throws IOException {
    configuration().update(FrameworkUtil.asDictionary(settings));
  }

  private Configuration configuration() throws IOException {
    return admin.getFactoryConfiguration(Adapter.FACTORY_PID, Adapter.DEFAULT_ID, "?");
  }

  private boolean isStack() {
    return context.getProperty(Wire.SOCKET) != null;
  }

  private Path home() {
    return Path.of(context.getProperty(Wire.HOME));
  }
}
