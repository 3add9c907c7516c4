package bt.deploy.swap;

import bt.api.profile.ProfileSwaps;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;

/** One swap of profiles on every adapter. */
final class Handovers implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Handovers.class.getName());

  private final ServiceTracker<ProfileSwaps, ProfileSwaps> adapters;
  private final Map<ServiceReference<?>, ProfileSwaps.Swap> begun = new HashMap<>();

  Handovers(BundleContext context) {
    adapters = new ServiceTracker<>(context, ProfileSwaps.class, null);
    adapters.open();
  }

  /** Begins on the adapters that have not yet. Returns why one cannot. */
  Optional<String> begin() {
    for (var adapter : adapters.getTracked().entrySet()) {
      if (!begun.containsKey(adapter.getKey())) {
        Optional<String> failure =
            Waiting.failureOf(
                adapter.getValue().begin().thenAccept(swap -> begun.put(adapter.getKey(), swap)));
        if (failure.isPresent()) {
          return failure;
        }
      }
    }
    return Optional.empty();
  }

  /** Has the profiles of these bundles hand over to their rivals. Returns why that failed. */
  Optional<String> leave(Collection<Bundle> bundles) {
    Set<Long> ids = bundles.stream().map(Bundle::getBundleId).collect(Collectors.toSet());
    return Waiting.failureOf(
        CompletableFuture.allOf(
            live().stream().map(swap -> swap.apply(ids)).toArray(CompletableFuture<?>[]::new)));
  }

  @Override
  public void close() {
    for (ProfileSwaps.Swap swap : live()) {
      Waiting.failureOf(swap.end())
          .ifPresent(why -> LOG.log(Level.WARNING, "an adapter did not end the update: " + why));
    }
    adapters.close();
  }

  /** An update of the core takes its adapters away. */
  private List<ProfileSwaps.Swap> live() {
    begun.keySet().removeIf(adapter -> adapter.getBundle() == null);
    return List.copyOf(begun.values());
  }
}
