package bt.demo;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** An adapter on the built-in radio, with the services that are tied to it. Safe on any thread. */
final class VirtualAdapter implements Closeable {
  /** The pairing window of a simulated device. */
  static final Duration ALWAYS = Duration.ofDays(365);

  /** No hardware can be stuck here, so only a busy machine would run into the usual limits. */
  private static final Map<String, String> PATIENT =
      Map.of(
          "timeout.ble.turning.on", "15000",
          "timeout.turning.on", "15000",
          "timeout.profile", "15000");

  private final BundleContext context;
  private final ConfigurationAdmin admin;
  private final String id;
  private final List<ServiceRegistration<?>> published = new CopyOnWriteArrayList<>();
  private final List<Runnable> closers = new CopyOnWriteArrayList<>();
  private volatile @Nullable Configuration configuration;

  VirtualAdapter(BundleContext context, ConfigurationAdmin admin, String id) {
    this.context = context;
    this.admin = admin;
    this.id = id;
  }

  /** The {@code transport} setting of the adapter with this id. */
  static String transportOf(String id) {
    return "virtual:" + id + (id.equals(Sensor.ID) ? ",le-only" : "");
  }

  /** Has the core make the adapter and turn it on. */
  void configure(Map<String, String> settings) throws IOException {
    Map<String, String> all = new HashMap<>(PATIENT);
    all.put("transport", transportOf(id));
    all.putAll(settings);
    Configuration made = admin.getFactoryConfiguration(Adapter.FACTORY_PID, id, "?");
    configuration = made;
    made.update(FrameworkUtil.asDictionary(all));
  }

  /** Publishes a service for this adapter alone. */
  <T> Registration publish(Class<T> type, T service) {
    ServiceRegistration<T> registration =
        context.registerService(type, service, FrameworkUtil.asDictionary(Map.of(Adapter.ID, id)));
    published.add(registration);
    return () -> withdraw(registration);
  }

  void onClose(Runnable closer) {
    closers.add(closer);
  }

  /** The services that serve this adapter, the highest ranked first. */
  <T> List<T> services(Class<T> type) {
    String filter = "(|(!(%1$s=*))(%1$s=%2$s))".formatted(Adapter.ID, id);
    try {
      return context.getServiceReferences(type, filter).stream()
          .sorted(Comparator.reverseOrder())
          .flatMap(reference -> Stream.ofNullable(context.getService(reference)))
          .toList();
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** The adapter, once the core has published it. */
  Optional<Adapter> adapter() {
    return services(Adapter.class).stream().findFirst();
  }

  @Override
  public void close() throws IOException {
    published.forEach(this::withdraw);
    closers.forEach(Runnable::run);
    Configuration made = configuration;
    configuration = null;
    try {
      if (made != null) {
        made.delete();
      }
    } catch (IllegalStateException deletedAlready) {
      // Anyone may delete a configuration.
    }
  }

  private void withdraw(ServiceRegistration<?> registration) {
    if (published.remove(registration)) {
      registration.unregister();
    }
  }
}
