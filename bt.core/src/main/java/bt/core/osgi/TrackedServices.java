package bt.core.osgi;

import bt.api.Registration;
import bt.api.Watchable;
import bt.api.adapter.Adapter;
import bt.core.runtime.Whiteboard;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.Filter;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;

/**
 * The services of one type that serve an adapter. The core, not the profile, is what watches a
 * {@link Watchable} one, so an application never holds an object from a profile's bundle.
 */
final class TrackedServices<T> extends ServiceTracker<Object, CompletableFuture<Registration>>
    implements Whiteboard.Tracked<T> {
  private static final Logger LOG = System.getLogger(TrackedServices.class.getName());

  /** The framework's order, but by copied properties: a reference's may change during a sort. */
  private static final Comparator<Whiteboard.Entry<?>> BY_RANK =
      Comparator.<Whiteboard.Entry<?>>comparingInt(
              entry ->
                  entry.properties().get(Constants.SERVICE_RANKING) instanceof Integer rank
                      ? rank
                      : 0)
          .reversed()
          .thenComparingLong(
              entry -> (Long) entry.properties().getOrDefault(Constants.SERVICE_ID, 0L));

  private final Class<T> type;
  private final Runnable changed;

  /** A service that comes later is taken on the thread that publishes it. */
  @SuppressWarnings("ThreadLocalUsage") // Set only for the length of one call.
  private final ThreadLocal<BiConsumer<String, Runnable>> opening = new ThreadLocal<>();

  private final Map<ServiceReference<?>, Whiteboard.Entry<T>> services = new HashMap<>();
  private volatile List<Whiteboard.Entry<T>> entries = List.of();

  /** Kept ready, as a profile reads it each time that a service has something to send. */
  private volatile List<T> ranked = List.of();

  TrackedServices(BundleContext context, Class<T> type, String adapterId, Runnable changed) {
    super(context, filterFor(context, type, adapterId), null);
    this.type = type;
    this.changed = changed;
  }

  private static Filter filterFor(BundleContext context, Class<?> type, String adapterId) {
    String escaped = adapterId.replaceAll("[\\\\*()]", "\\\\$0");
    try {
      return context.createFilter(
          "(&(objectClass=%s)(|(!(%s=*))(%2$s=%s)))"
              .formatted(type.getName(), Adapter.ID, escaped));
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException("cannot track " + type.getName() + " for " + adapterId, e);
    }
  }

  void open(BiConsumer<String, Runnable> guard) {
    opening.set(guard);
    try {
      // A vendor's own service type is not in the core's class space, so ask for all and test each.
      open(true);
    } finally {
      opening.remove();
    }
  }

  @Override
  public List<Whiteboard.Entry<T>> entries() {
    return entries;
  }

  @Override
  public List<T> all() {
    return ranked;
  }

  private void update(Consumer<Map<ServiceReference<?>, Whiteboard.Entry<T>>> change) {
    synchronized (services) {
      change.accept(services);
      entries = services.values().stream().sorted(BY_RANK).toList();
      ranked = entries.stream().map(Whiteboard.Entry::service).toList();
    }
    changed.run();
  }

  /** The keys of service properties have no letter case. */
  private Whiteboard.Entry<T> entryOf(ServiceReference<?> reference, T service) {
    Map<String, Object> properties = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    properties.putAll(FrameworkUtil.asMap(reference.getProperties()));
    return new Whiteboard.Entry<>(
        service,
        ServiceBoard.nameOf(reference.getBundle()),
        Collections.unmodifiableMap(properties));
  }

  /** Runs the service's code, and gives the way to let it go. */
  private Registration take(ServiceReference<Object> reference) {
    Object found = context.getService(reference);
    try {
      if (type.isInstance(found)) {
        Registration watch =
            found instanceof Watchable watchable ? watchable.watch(changed) : () -> {};
        update(all -> all.put(reference, entryOf(reference, type.cast(found))));
        return () -> {
          try (watch) {
            update(all -> all.remove(reference));
          } finally {
            release(reference);
          }
        };
      }
    } catch (RuntimeException | LinkageError e) {
      LOG.log(Level.WARNING, "cannot watch " + reference, e);
    }
    release(reference);
    return () -> {};
  }

  private void release(ServiceReference<Object> reference) {
    try {
      context.ungetService(reference);
    } catch (IllegalStateException stopped) {
      // An adapter whose configuration was deleted may still be closing when the core has stopped.
    }
  }

  @Override
  public CompletableFuture<Registration> addingService(ServiceReference<Object> reference) {
    BiConsumer<String, Runnable> guard = opening.get();
    if (guard == null) {
      return CompletableFuture.completedFuture(take(reference));
    }
    String name = "a " + type.getSimpleName() + " of " + ServiceBoard.nameOf(reference.getBundle());
    return CompletableFuture.supplyAsync(() -> take(reference), step -> guard.accept(name, step));
  }

  @Override
  public void modifiedService(
      ServiceReference<Object> reference, CompletableFuture<Registration> held) {
    update(all -> all.computeIfPresent(reference, (same, old) -> entryOf(same, old.service())));
  }

  @Override
  public void removedService(
      ServiceReference<Object> reference, CompletableFuture<Registration> held) {
    held.thenAccept(Registration::close);
  }
}
