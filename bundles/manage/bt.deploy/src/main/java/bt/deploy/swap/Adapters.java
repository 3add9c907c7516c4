package bt.deploy.swap;

import bt.api.Bearer;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.le.LeLinks;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;

/** The adapters as a swap found them, and the power cycle of those whose core or transport goes. */
final class Adapters implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Adapters.class.getName());

  /** A transport's service property. Its interface is in bt.hci, which must stay replaceable. */
  private static final String SCHEME = "bt.transport";

  private record Found(
      String id,
      Bundle core,
      String scheme,
      boolean on,
      List<String> running,
      List<Device> peers) {}

  private final Bundles bundles;
  private final ServiceTracker<Adapter, Adapter> tracker;
  private final ServiceTracker<LeLinks, LeLinks> leLinks;
  private final Map<String, CompletableFuture<Adapter>> byId = new ConcurrentHashMap<>();
  private final List<Found> found = new ArrayList<>();
  private List<Found> cycled = List.of();

  Adapters(Bundles bundles) {
    this.bundles = bundles;
    tracker =
        new ServiceTracker<>(bundles.context, Adapter.class, null) {
          @Override
          public @Nullable Adapter addingService(ServiceReference<Adapter> reference) {
            Adapter adapter = super.addingService(reference);
            // Null if it has been withdrawn again.
            if (adapter != null) {
              arrival(adapter.id()).complete(adapter);
            }
            return adapter;
          }

          @Override
          public void removedService(ServiceReference<Adapter> reference, Adapter adapter) {
            byId.remove(adapter.id());
            super.removedService(reference, adapter);
          }
        };
    tracker.open();
    leLinks = new ServiceTracker<>(bundles.context, LeLinks.class, null);
    leLinks.open();
    tracker.getTracked().forEach((service, adapter) -> found.add(note(service, adapter)));
    found.sort(Comparator.comparing(adapter -> !adapter.id().equals(Adapter.DEFAULT_ID)));
  }

  /** Whether an adapter runs on this bundle, as its core or its transport. */
  boolean runOn(Bundle bundle) {
    return found.stream().anyMatch(adapter -> runsOn(adapter, bundle));
  }

  boolean haveCore(String name) {
    return found.stream().anyMatch(adapter -> name.equals(adapter.core().getSymbolicName()));
  }

  /** Chooses the adapters that cannot stay on while these bundles are stopped. */
  void cycleFor(Collection<Bundle> stopping) {
    cycled =
        found.stream()
            .filter(adapter -> stopping.stream().anyMatch(bundle -> runsOn(adapter, bundle)))
            .toList();
  }

  void turnOff() {
    for (Found was : cycled) {
      present(was)
          .flatMap(adapter -> Waiting.failureOf(adapter.manager().suspend("an update")))
          .ifPresent(why -> LOG.log(Level.WARNING, "adapter " + was.id() + ": " + why));
    }
  }

  /** Brings each back to the state that it had. Returns why one did not get there. */
  Optional<String> turnBackOn() {
    List<String> failures = new ArrayList<>();
    for (Found was : cycled) {
      CompletableFuture<Void> back =
          arrival(was.id())
              .copy()
              .orTimeout(bundles.limit.length().toMillis(), TimeUnit.MILLISECONDS)
              .thenCompose(
                  adapter ->
                      was.on() ? adapter.manager().enable("an update has ended") : resume(adapter));
      Waiting.failureOf(back)
          .map(why -> present(was).isPresent() ? why : "the core did not make it")
          .ifPresent(why -> failures.add("adapter " + was.id() + " did not come back: " + why));
    }
    return failures.stream().findFirst();
  }

  /** The profiles that ran on some adapter. */
  List<String> profiles() {
    return found.stream().flatMap(was -> was.running().stream()).distinct().toList();
  }

  /** Says which of the profiles that ran has failed since. */
  Optional<String> casualty() {
    return found.stream()
        .flatMap(
            was ->
                present(was).stream()
                    .flatMap(adapter -> adapter.status().profiles().stream())
                    .filter(profile -> was.running().contains(profile.name())))
        .filter(profile -> profile.state() == ProfileStatus.State.FAILED)
        .map(profile -> "profile " + profile.name() + " failed: " + profile.reason().orElse(""))
        .findFirst();
  }

  /** A device that has left meanwhile is no fault of the update's, so this only warns. */
  void reconnect() {
    for (Found was : cycled) {
      present(was).ifPresent(adapter -> was.peers().forEach(peer -> reconnect(adapter, peer)));
    }
  }

  @Override
  public void close() {
    tracker.close();
    leLinks.close();
  }

  /** An adapter that had failed before may fail again, through no fault of the update's. */
  private static CompletableFuture<Void> resume(Adapter adapter) {
    return adapter.manager().resume().exceptionally(failure -> null);
  }

  private static void reconnect(Adapter adapter, Device peer) {
    // A link that is back by itself may not have its profiles yet.
    boolean isBack =
        adapter
            .device(peer.address())
            .filter(Device::isConnected)
            .filter(now -> now.connectedProfiles().containsAll(peer.connectedProfiles()))
            .isPresent();
    if (!isBack) {
      Waiting.failureOf(adapter.connect(peer.address()))
          .ifPresent(why -> LOG.log(Level.WARNING, "after the update, " + why));
    }
  }

  private Found note(ServiceReference<Adapter> service, Adapter adapter) {
    String transport = adapter.settings().get("transport").orElse("virtual");
    AdapterState state = adapter.status().state();
    return new Found(
        adapter.id(),
        service.getBundle(),
        transport.strip().split("[:,]", -1)[0].toLowerCase(Locale.ROOT),
        state == AdapterState.ON,
        adapter.status().profiles().stream()
            .filter(profile -> profile.state() == ProfileStatus.State.RUNNING)
            .map(ProfileStatus::name)
            .toList(),
        adapter.devices().stream()
            .filter(Device::isConnected)
            .filter(peer -> isOursToCall(service, peer))
            .toList());
  }

  /** An LE central cannot be called: it comes back by itself when we advertise again. */
  private boolean isOursToCall(ServiceReference<Adapter> adapter, Device peer) {
    Optional<LeLinks.Status> link = leLink(adapter.getProperty(Adapter.ID), peer);
    if (link.isEmpty()) {
      return true;
    }
    return peer.bearers().contains(Bearer.CLASSIC)
        ? !Set.of("gatt").containsAll(peer.connectedProfiles())
        : link.get().isCentral();
  }

  private Optional<LeLinks.Status> leLink(Object adapterId, Device peer) {
    return leLinks.getTracked().entrySet().stream()
        .filter(links -> adapterId.equals(links.getKey().getProperty(Adapter.ID)))
        .map(links -> links.getValue().status(peer.address()))
        .filter(status -> Waiting.failureOf(status).isEmpty())
        .map(CompletableFuture::join)
        .findFirst();
  }

  private static boolean runsOn(Found adapter, Bundle bundle) {
    return adapter.core().equals(bundle)
        || Bundles.offered(List.of(bundle), SCHEME).contains(adapter.scheme());
  }

  private CompletableFuture<Adapter> arrival(String id) {
    return byId.computeIfAbsent(id, unused -> new CompletableFuture<>());
  }

  private Optional<Adapter> present(Found was) {
    return Optional.of(arrival(was.id()))
        .filter(CompletableFuture::isDone)
        .map(CompletableFuture::join);
  }
}
