package bt.console;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;

/** The services that one command gets and publishes, all given up when it ends. */
public final class ServiceUse implements Registration {
  /** The filter for the services of the adapter that {@code bt run} makes. */
  public static final String OF_ADAPTER = "(" + Adapter.ID + "=" + Adapter.DEFAULT_ID + ")";

  /** The adapter is briefly absent while the stack starts and while the core is updated. */
  private static final Duration ADAPTER_WAIT = Duration.ofSeconds(10);

  private final BundleContext context;
  private final Map<ServiceReference<?>, Object> used = new ConcurrentHashMap<>();
  private final Set<ServiceRegistration<?>> published = ConcurrentHashMap.newKeySet();

  public ServiceUse(BundleContext context) {
    this.context = context;
  }

  public static <T> List<ServiceReference<T>> ranked(
      BundleContext context, Class<T> type, @Nullable String filter) {
    try {
      return context.getServiceReferences(type, filter).stream()
          .sorted(Comparator.reverseOrder())
          .toList();
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(filter, e);
    }
  }

  /** The highest ranked first. */
  public <T> List<T> all(Class<T> type, @Nullable String filter) {
    // A long command must not pin the classes of bundles that have gone.
    used.keySet().removeIf(reference -> reference.getBundle() == null);
    return ranked(context, type, filter).stream()
        .map(reference -> used.computeIfAbsent(reference, context::getService))
        .filter(Objects::nonNull)
        .map(type::cast)
        .toList();
  }

  /** The stack's adapter. */
  public Adapter adapter() {
    try {
      Poll.until(ADAPTER_WAIT, () -> !all(Adapter.class, OF_ADAPTER).isEmpty());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    List<Adapter> found = all(Adapter.class, OF_ADAPTER);
    if (found.isEmpty()) {
      throw new BluetoothException(
          BluetoothException.Reason.NOT_READY,
          "the stack has no adapter; see whether 'bt bundles' shows bt.core as ACTIVE");
    }
    return found.get(0);
  }

  /** A ranking above that of every service of a type, and above 0. */
  int rankingAbove(Class<?> type) {
    List<? extends ServiceReference<?>> all = ranked(context, type, null);
    Object highest = all.isEmpty() ? null : all.get(0).getProperty(Constants.SERVICE_RANKING);
    return highest instanceof Integer rank && rank > 0
        ? (int) Math.min(Integer.MAX_VALUE, rank + 1L)
        : 1;
  }

  <T> Registration publish(Class<T> type, T service, Map<String, Object> properties) {
    ServiceRegistration<T> registration =
        context.registerService(type, service, FrameworkUtil.asDictionary(properties));
    published.add(registration);
    return () -> withdraw(registration);
  }

  @Override
  public void close() {
    published.forEach(this::withdraw);
    try {
      used.keySet().forEach(context::ungetService);
    } catch (IllegalStateException e) {
      // The bundle has stopped, which released them.
    }
    used.clear();
  }

  private void withdraw(ServiceRegistration<?> registration) {
    try {
      if (published.remove(registration)) {
        registration.unregister();
      }
    } catch (IllegalStateException e) {
      // The bundle has stopped, which withdrew it.
    }
  }
}
