package bt.launcher;

import java.lang.System.Logger.Level;
import java.lang.reflect.Field;
import java.util.Map;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.launch.Framework;

/**
 * Mends a leak of Felix 7.0.5. It keeps a bundle for as long as any service that the bundle once
 * used is registered, which for Configuration Admin is for ever: about 6 kB for each update.
 */
final class ServiceUsageLeak {
  private ServiceUsageLeak() {}

  static void dropOnUninstall(Framework framework) {
    try {
      Map<?, ?> usages = (Map<?, ?>) field(field(framework, "m_registry"), "m_inUseMap");
      SynchronousBundleListener drop =
          event -> {
            if (event.getType() == BundleEvent.UNINSTALLED) {
              usages.remove(event.getBundle());
            }
          };
      framework.getBundleContext().addBundleListener(drop);
    } catch (ReflectiveOperationException e) {
      System.getLogger(ServiceUsageLeak.class.getName())
          .log(Level.DEBUG, "this Felix keeps its usage counts elsewhere", e);
    }
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
