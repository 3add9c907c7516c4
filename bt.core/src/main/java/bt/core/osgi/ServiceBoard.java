package bt.core.osgi;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.core.runtime.Whiteboard;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/** The OSGi service registry as one adapter's whiteboard. */
final class ServiceBoard implements Whiteboard {
  private final BundleContext context;
  private final String adapterId;

  ServiceBoard(BundleContext context, String adapterId) {
    this.context = context;
    this.adapterId = adapterId;
  }

  @Override
  public <T> Tracked<T> track(Class<T> type, Runnable changed) {
    TrackedServices<T> tracked = new TrackedServices<>(context, type, adapterId, changed);
    tracked.open();
    return tracked;
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    ServiceRegistration<T> registration =
        context.registerService(
            type, service, FrameworkUtil.asDictionary(Map.of(Adapter.ID, adapterId)));
    return () -> withdraw(registration);
  }

  private static void withdraw(ServiceRegistration<?> registration) {
    try {
      registration.unregister();
    } catch (IllegalStateException alreadyGone) {
      // The framework withdraws a stopping bundle's services by itself.
    }
  }
}
