package bt.deploy.swap;

import bt.api.adapter.Adapter;
import bt.api.manage.ProfileUpdate;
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
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
            Services.failureOf(
                adapter.getValue().begin().thenAccept(swap -> begun.put(adapter.getKey(), swap)));
        if (failure.isPresent()) {
          return failure;
        }
      }
    }
    return Optional.empty();
  }

  /** Has the profiles of these bundles hand over to their successors. Returns why that failed. */
  Optional<String> leave(Collection<Bundle> bundles) {
    return onEach(bundles, ProfileSwaps.Swap::apply);
  }

  /** Returns why the peers of these bundles' profiles would notice their update. */
  Optional<String> requireSeamless(Collection<Bundle> bundles) {
    return onEach(bundles, ProfileSwaps.Swap::requireSeamless);
  }

  /** Asks the adapters whose ids pass the test about their profiles. */
  Stream<ProfileUpdate> ask(
      Predicate<Object> adapterId,
      Function<ProfileSwaps.Swap, CompletableFuture<List<ProfileUpdate>>> question) {
    return live().entrySet().stream()
        .filter(adapter -> adapterId.test(adapter.getKey().getProperty(Adapter.ID)))
        .flatMap(adapter -> question.apply(adapter.getValue()).join().stream());
  }

  @Override
  public void close() {
    for (ProfileSwaps.Swap swap : live().values()) {
      Services.failureOf(swap.end())
          .ifPresent(why -> LOG.log(Level.WARNING, "an adapter did not end the update: " + why));
    }
    adapters.close();
  }

  private Optional<String> onEach(
      Collection<Bundle> bundles,
      BiFunction<ProfileSwaps.Swap, Set<Long>, CompletableFuture<Void>> request) {
    Set<Long> ids = bundles.stream().map(Bundle::getBundleId).collect(Collectors.toSet());
    return Services.failureOf(
        CompletableFuture.allOf(
            live().values().stream()
                .map(swap -> request.apply(swap, ids))
                .toArray(CompletableFuture<?>[]::new)));
  }

  /** An update of the core takes its adapters away. */
  private Map<ServiceReference<?>, ProfileSwaps.Swap> live() {
    begun.keySet().removeIf(adapter -> adapter.getBundle() == null);
    return begun;
  }
}
