package bt.console.settings;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.manage.BundleRights;
import bt.api.manage.Configuration;
import bt.console.ServiceUse;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.ComponentContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;

/** The settings as one caller has them: whose they are, and what the caller may see and change. */
@Component(scope = ServiceScope.BUNDLE, property = Adapter.ID + "=" + Adapter.DEFAULT_ID)
public final class SettingsService implements Configuration {
  /** The user whose values are meant, or nobody for the shared ones. */
  private record Whose(Supplier<Optional<String>> user, boolean isNamed) {}

  private final AdapterSettings settings;
  private final Supplier<Caller> caller;
  private final Whose whose;
  private final Consumer<String> warnings;

  @Activate
  public SettingsService(ComponentContext use, @Reference AdapterSettings settings) {
    this(
        settings,
        () -> callerOf(use.getUsingBundle(), use.getBundleContext()),
        new Whose(() -> Optional.of(settings.user()), false),
        warning -> System.getLogger(SettingsService.class.getName()).log(Level.WARNING, warning));
  }

  private SettingsService(
      AdapterSettings settings, Supplier<Caller> caller, Whose whose, Consumer<String> warnings) {
    this.settings = settings;
    this.caller = caller;
    this.whose = whose;
    this.warnings = warnings;
  }

  @Override
  public Configuration actingFor(Caller other) {
    Supplier<Caller> both =
        () -> {
          Set<Right> rights = new HashSet<>(caller.get().rights());
          rights.retainAll(other.rights());
          return new Caller(other.name(), rights);
        };
    return new SettingsService(settings, both, whose, warnings);
  }

  @Override
  public Configuration forUser(Optional<String> user) {
    Optional<String> name = user.map(UserKey::checkName);
    return new SettingsService(settings, caller, new Whose(() -> name, true), warnings);
  }

  @Override
  public Configuration warningTo(Consumer<String> others) {
    return new SettingsService(settings, caller, whose, others);
  }

  @Override
  public List<Setting> list() throws IOException {
    return values().all();
  }

  @Override
  public Setting get(String key) throws IOException {
    Setting setting = values().get(key);
    if (setting.hidden()) {
      caller.get().require(Right.ADMINISTER);
    }
    return setting;
  }

  @Override
  public void set(String key, String value, Path folder) throws IOException, InterruptedException {
    String target = target(key);
    Declaration declared = settings.declarations().require(target);
    require(declared.right(), target);
    settings.set(declared, value, folder, warnings);
  }

  /** A key that no bundle declares can be removed too. It may have been a privileged one. */
  @Override
  public void unset(String key) throws IOException, InterruptedException {
    String target = target(key);
    require(
        settings.declarations().find(target).map(Declaration::right).orElse(Right.INSTALL), target);
    settings.unset(target, warnings);
  }

  /** The core knows a bundle's rights. The console needs no core, as it also works without one. */
  private static Caller callerOf(Bundle bundle, BundleContext console) {
    if (bundle.equals(console.getBundle())) {
      return new Caller("the console", Set.of(Right.values()));
    }
    try (ServiceUse services = new ServiceUse(console)) {
      return services.all(BundleRights.class, ServiceUse.OF_ADAPTER).stream()
          .findFirst()
          .orElseThrow(() -> new BluetoothException(Reason.NOT_READY, "no adapter is running"))
          .of(String.valueOf(bundle.getSymbolicName()));
    }
  }

  private Values values() throws IOException {
    Caller reader = caller.get();
    reader.require(Right.USE);
    return new Values(
        settings.declarations(), settings.current(warnings), whose.user().get(), reader);
  }

  /** The key that a change of the typed one goes to. */
  private String target(String key) {
    caller.get().require(Right.USE);
    boolean isPerUser = Settings.isPerUser(key.strip());
    return whose
        .user()
        .get()
        .filter(user -> whose.isNamed() || (isPerUser && !user.equals(AdapterManager.OWNER)))
        .map(user -> new UserKey(user, key.strip()).text())
        .orElse(key);
  }

  private void require(Right right, String key) {
    try {
      caller.get().require(right);
    } catch (BluetoothException e) {
      throw e.during("change " + key);
    }
  }
}
