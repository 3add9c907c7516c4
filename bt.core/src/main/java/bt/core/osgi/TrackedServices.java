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
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;
import org.osgi.util.tracker.ServiceTrackerCustomizer;

/**
 * The services of one type that serve an adapter. The core, not the profile, is what watches a
 * {@link Watchable} one, so an application never holds an object from a profile's bundle.
 */
final class TrackedServices<T> implements Whiteboard.Tracked<T> {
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

  private record Held<T>(T service, Registration watch) {}

  private final BundleContext context;
  private final Class<T> type;

  private final Runnable changed;
  private final ServiceTracker<Object, Held<T>> tracker;
  private final Map<ServiceReference<?>, Whiteboard.Entry<T>> services = new HashMap<>();
  private volatile List<Whiteboard.Entry<T>> entries = List.of();

  /** Kept ready, as a profile reads it each time that a service has something to send. */
  private volatile List<T> ranked = List.of();

  TrackedServices(BundleContext context, Class<T> type, String adapterId, Runnable changed) {
    this.context = context;
    this.type = type;

    this.changed = changed;
    String escaped = adapterId.replaceAll("[\\\\*()]", "\\\\$0");
    try {
      this.tracker =
          new ServiceTracker<>(
              context,
              context.createFilter(
                  "(&(objectClass=%s)(|(!(%s=*))(%2$s=%s)))"
                      .formatted(type.getName(), Adapter.ID, escaped)),
              new Follower());
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException("cannot track " + type.getName() + " for " + adapterId, e);
    }
  }

  void open() {
    // A vendor's own service type is not in the core's class space, so ask for all and test each.
    tracker.open(true);
  }

  @Override
  public List<Whiteboard.Entry<T>> entries() {
    return entries;
  }

  @Override
  public List<T> all() {
    return ranked;
  }

  @Override
  public void close() {
    tracker.close();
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

  private final class Follower implements ServiceTrackerCustomizer<Object, Held<T>> {
    @Override
    public @Nullable Held<T> addingService(ServiceReference<Object> reference) {
      Object found = context.getService(reference);
      try {
        if (type.isInstance(found)) {
          T service = type.cast(found);
          Held<T> held =
              new Held<>(
                  service,
                  found instanceof Watchable watchable ? watchable.watch(changed) : () -> {});
          update(all -> all.put(reference, entryOf(reference, service)));
          return held;
        }
      } catch (RuntimeException | LinkageError e) {
        LOG.log(Level.WARNING, "cannot watch " + reference, e);
      }
      context.ungetService(reference);
      return null;
    }

    @Override
    public void modifiedService(ServiceReference<Object> reference, Held<T> held) {
      update(all -> all.put(reference, entryOf(reference, held.service())));
    }

    @Override
    public void removedService(ServiceReference<Object> reference, Held<T> held) {
      update(all -> all.remove(reference));
      try {
        held.watch().close();
      } finally {
        release(reference);
      }
    }

    private void release(ServiceReference<Object> reference) {
      try {
        context.ungetService(reference);
      } catch (IllegalStateException stopped) {
        // An adapter whose configuration was deleted may still be closing when the core has
        // stopped.
      }
    }
  }
}
