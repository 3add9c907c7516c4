package bt.console;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.console.access.Grants;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Dictionary;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.SynchronousConfigurationListener;

/**
 * Follows the settings {@code rights.*}. It reads Configuration Admin, as the adapter is away while
 * the core is updated, and does so before the call that changed them returns.
 */
final class GrantsWatch implements SynchronousConfigurationListener, Registration {
  private static final Logger LOG = System.getLogger(GrantsWatch.class.getName());
  private static final String PID = Adapter.FACTORY_PID + "~" + Adapter.DEFAULT_ID;

  private final ServiceUse services;
  private final Consumer<Grants> changed;

  GrantsWatch(BundleContext context, Consumer<Grants> changed) {
    this.services = new ServiceUse(context);
    this.changed = changed;
    services.publish(SynchronousConfigurationListener.class, this, Map.of());
    review();
  }

  @Override
  public void configurationEvent(ConfigurationEvent event) {
    if (event.getPid().equals(PID)) {
      review();
    }
  }

  @Override
  public void close() {
    services.close();
  }

  private synchronized void review() {
    changed.accept(read());
  }

  private Grants read() {
    try {
      for (ConfigurationAdmin admin : services.all(ConfigurationAdmin.class, null)) {
        Configuration[] found = admin.listConfigurations("(service.pid=" + PID + ")");
        Dictionary<String, Object> properties = found == null ? null : found[0].getProperties();
        if (properties != null) {
          return new Grants(key -> Optional.ofNullable(properties.get(key)).map(Object::toString));
        }
      }
    } catch (IOException | InvalidSyntaxException | IllegalStateException e) {
      LOG.log(Level.WARNING, "cannot read the rights, so only the owner gets in: " + e);
    }
    return Grants.NONE;
  }
}
