package bt.deploy.swap;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.osgi.framework.BundleContext;
import org.osgi.util.tracker.ServiceTracker;

/** The core's services, which are looked up for each use, as an update may replace the core. */
public final class Services {
  private Services() {}

  /** Those of a type that are there now, by their adapter's id. */
  public static <T> Map<String, T> byAdapter(BundleContext context, Class<T> type) {
    ServiceTracker<T, T> tracker = new ServiceTracker<>(context, type, null);
    tracker.open();
    Map<String, T> found = new TreeMap<>();
    tracker
        .getTracked()
        .forEach((key, service) -> found.put(String.valueOf(key.getProperty(Adapter.ID)), service));
    tracker.close();
    return found;
  }

  /** Waits for a request, each of which has a deadline of its own. */
  static Optional<String> failureOf(CompletableFuture<?> request) {
    try {
      request.join();
      return Optional.empty();
    } catch (CompletionException | CancellationException e) {
      return Optional.of(String.valueOf(BluetoothException.from(e).getMessage()));
    }
  }
}
