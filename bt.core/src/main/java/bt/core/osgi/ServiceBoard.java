package bt.core.osgi;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.core.runtime.Whiteboard;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceFactory;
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
  public <T> Tracked<T> track(Class<T> type, Runnable changed, BiConsumer<String, Runnable> guard) {
    TrackedServices<T> tracked = new TrackedServices<>(context, type, adapterId, changed);
    tracked.open(guard);
    return tracked;
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    return register(type, service);
  }

  @Override
  public <T> Registration publishPerBundle(Class<T> type, Function<String, T> make) {
    return register(
        type,
        new ServiceFactory<T>() {
          @Override
          public T getService(Bundle bundle, ServiceRegistration<T> registration) {
            return make.apply(nameOf(bundle));
          }

          @Override
          public void ungetService(Bundle bundle, ServiceRegistration<T> registration, T service) {
            if (service instanceof Registration held) {
              held.close();
            }
          }
        });
  }

  /** Empty for a bundle that has gone. */
  static String nameOf(@Nullable Bundle bundle) {
    return bundle == null ? "" : Objects.requireNonNullElse(bundle.getSymbolicName(), "");
  }

  private Registration register(Class<?> type, Object service) {
    ServiceRegistration<?> registration =
        context.registerService(
            type.getName(), service, FrameworkUtil.asDictionary(Map.of(Adapter.ID, adapterId)));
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
