package bt.core.runtime;

import bt.api.Registration;
import bt.api.profile.Services;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The service registry, as one adapter sees it. Its calls run other bundles' code, so only {@link
 * Tracked#entries} and {@link Tracked#all} may be used on the stack thread.
 */
public interface Whiteboard {
  /** A service with its bundle's symbolic name and its properties. */
  record Entry<T>(T service, String bundle, Map<String, Object> properties) {}

  /** The services of one type. */
  interface Tracked<T> extends Services<T> {
    /** In the order of {@link #all}. */
    List<Entry<T>> entries();

    @Override
    default List<T> all() {
      return entries().stream().map(Entry::service).toList();
    }

    @Override
    default void forEach(Consumer<? super T> action) {
      for (T service : all()) {
        try {
          action.accept(service);
        } catch (RuntimeException e) {
          System.getLogger(Whiteboard.class.getName())
              .log(Level.WARNING, service.getClass().getName() + " failed", e);
        }
      }
    }
  }

  /** Calls back, on the thread that made the change, when a service comes, goes or changes. */
  default <T> Tracked<T> track(Class<T> type, Runnable changed) {
    return track(type, changed, (name, step) -> step.run());
  }

  /** The guard runs the code of each service that is there already, and gets a name for it. */
  <T> Tracked<T> track(Class<T> type, Runnable changed, BiConsumer<String, Runnable> guard);

  <T> Registration publish(Class<T> type, T service);

  /**
   * Gives each bundle that asks a service of its own, made from its symbolic name. One that is a
   * {@link Registration} is closed when the bundle lets it go.
   */
  <T> Registration publishPerBundle(Class<T> type, Function<String, T> make);
}
