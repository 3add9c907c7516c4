package bt.console.settings;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.Right;
import bt.api.command.Invocation;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.console.Poll;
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
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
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

  public Declarations declarations() {
    return Declarations.of(context.getBundles(), metatype);
  }

  /** Makes the adapter from bt.conf and the flags of this run, and returns its settings. */
  public synchronized Map<String, String> start(Map<String, String> flags, Invocation user)
      throws IOException {
    Declarations declarations = declarations();
    Map<String, String> given = new TreeMap<>();
    flags.forEach(
        (key, value) -> {
          Declaration declared = declarations.require(key);
          String checked = declared.check(value);
          // The stack runs in the user's folder, and a socket's path may only fit if it is
          // relative.
          boolean asTyped = declared.key().equals(TRANSPORT) && !checked.contains(":~/");
          given.put(declared.key(), asTyped ? checked : anchor(declared, checked, user));
        });
    Map<String, String> settings = stored(declarations, user);
    settings.putAll(given);
    settings.forEach(
        (key, value) -> {
          if (UserKey.parse(key).map(UserKey::shared).orElse(key).equals(PROFILES)) {
            warnOfProfiles(value, user);
          }
        });
    warnOfRights(settings, user);
    configure(settings);
    return settings;
  }

  /** Whose settings are in force. Only a running stack has another user than the owner. */
  public String user(Invocation invocation) {
    return isStack() ? invocation.adapter().manager().user() : AdapterManager.OWNER;
  }

  /** What is set: on the running adapter, or else in bt.conf. */
  public synchronized Map<String, String> current(Invocation user) throws IOException {
    Dictionary<String, Object> properties = isStack() ? configuration().getProperties() : null;
    if (properties == null) {
      return stored(declarations(), user);
    }
    Map<String, String> settings = new TreeMap<>();
    FrameworkUtil.asMap(properties).forEach((key, value) -> settings.put(key, value.toString()));
    settings.keySet().removeIf(key -> key.startsWith("service."));
    return settings;
  }

  /** Stores the value, and returns once a running adapter has it. */
  public void set(String key, String value, Invocation user)
      throws IOException, InterruptedException {
    Declaration declared = declarations().require(key);
    requireRights(key, declared.isPrivileged(), user);
    String checked =
        declared.isPrivileged()
            ? anchor(declared, declared.check(value), user)
            : declared.check(value);
    if (declared.sharedKey().equals(PROFILES)) {
      warnOfProfiles(checked, user);
    }
    Adapter adapter = isStack() ? user.adapter() : null;
    synchronized (this) {
      new ConfStore(home()).set(declared.key(), checked);
      if (adapter != null) {
        apply(adapter, declared.key(), checked, user);
      }
    }
    warnOfRights(Map.of(declared.key(), checked), user);
  }

  /** Returns a setting to its default. A key that no bundle declares can be removed too. */
  public void unset(String key, Invocation user) throws IOException, InterruptedException {
    Declarations declarations = declarations();
    Optional<String> declared = declarations.find(key).map(Declaration::key);
    requireRights(key, declarations.find(key).map(Declaration::isPrivileged).orElse(true), user);
    Adapter adapter = isStack() ? user.adapter() : null;
    synchronized (this) {
      if (!new ConfStore(home()).unset(declared.orElse(key)) && declared.isEmpty()) {
        throw new BluetoothException(Reason.INVALID, declarations.unknown(key));
      }
      if (adapter != null) {
        apply(adapter, declared.orElse(key.toLowerCase(Locale.ROOT)), null, user);
      }
    }
  }

  private static void requireRights(String key, boolean privileged, Invocation user) {
    try {
      user.caller().require(privileged ? Right.INSTALL : Right.ADMINISTER);
    } catch (BluetoothException e) {
      throw e.during("change " + key);
    }
  }

  private void apply(Adapter adapter, String key, @Nullable String value, Invocation user)
      throws IOException, InterruptedException {
    Map<String, String> settings = current(user);
    settings.compute(key, (unused, old) -> value);
    configure(settings);
    String own = new UserKey(adapter.manager().user(), key).text();
    if (Settings.isPerUser(key) && settings.containsKey(own)) {
      user.note("bt: warning: " + own + " takes the place of " + key + " for the current user");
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

  private Map<String, String> stored(Declarations declarations, Invocation user)
      throws IOException {
    ConfFile file = new ConfStore(home()).read();
    Map<String, String> settings = new TreeMap<>();
    for (ConfFile.Entry entry : file.entries()) {
      String place = file.place(entry.line()) + ": ";
      Optional<Declaration> declared = declarations.find(entry.key());
      if (declared.isEmpty()) {
        user.note("bt: warning: " + place + declarations.unknown(entry.key()));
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

  private void warnOfRights(Map<String, String> settings, Invocation user) throws IOException {
    new Grants(key -> Optional.ofNullable(settings.get(key)))
        .obstacles(home())
        .forEach(obstacle -> user.note("bt: warning: " + obstacle));
  }

  /** Only a warning: the profile's bundle may be about to arrive. */
  private void warnOfProfiles(String profiles, Invocation user) {
    Set<String> installed = installedProfiles();
    for (String name : Pattern.compile("[,\\s]+").splitAsStream(profiles).toList()) {
      if (!name.isEmpty() && !installed.contains(name.toLowerCase(Locale.ROOT))) {
        Suggestions.question(name, installed)
            .ifPresent(
                question ->
                    user.note("bt: warning: no profile '" + name + "' is installed; " + question));
      }
    }
  }

  private Set<String> installedProfiles() {
    try {
      return context.getServiceReferences(Profile.class, null).stream()
          .map(profile -> String.valueOf(profile.getProperty(BluetoothProfile.PREFIX_ + "name")))
          .collect(Collectors.toSet());
    } catch (InvalidSyntaxException e) {
      throw new AssertionError("there is no filter", e);
    }
  }

  private static String anchor(Declaration declared, String value, Invocation user) {
    return PathSettings.anchor(declared.key(), value, user.resolve(Path.of("")));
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
