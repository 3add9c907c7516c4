package bt.deploy.swap;

import bt.api.Bearer;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.le.LeLinks;
import bt.api.manage.InstallReport.Unreached;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;

/** The adapters as a swap found them, and the power cycle of those whose core or transport goes. */
final class Adapters {
  private static final Logger LOG = System.getLogger(Adapters.class.getName());

  /** A transport's service property. Its interface is in bt.hci, which must stay replaceable. */
  private static final String SCHEME = "bt.transport";

  /**
   * An adapter before the swap.
   *
   * @param peers the devices that were connected
   * @param toCall those of them that do not come back by themselves
   */
  private record Found(
      String id,
      Bundle core,
      String scheme,
      boolean on,
      List<String> running,
      List<Device> peers,
      List<Device> toCall) {}

  private final Bundles bundles;
  private final List<Found> found;
  private List<Found> cycled = List.of();

  Adapters(Bundles bundles) {
    this.bundles = bundles;
    found =
        Services.byAdapter(bundles.context, Adapter.class).values().stream()
            .map(this::note)
            .sorted(Comparator.comparing(adapter -> !adapter.id().equals(Adapter.DEFAULT_ID)))
            .toList();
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

  boolean isCycled(Object id) {
    return cycled.stream().anyMatch(was -> was.id().equals(id));
  }

  /** A device whose link the power cycle would end. */
  Optional<Device> anyCycledPeer() {
    return cycled.stream().flatMap(was -> was.peers().stream()).findFirst();
  }

  /** The profiles that run now on the adapters that were cycled. */
  List<String> startedAfresh() {
    return cycled.stream()
        .flatMap(was -> present(was).stream())
        .flatMap(Adapters::running)
        .toList();
  }

  void turnOff() {
    for (Found was : cycled) {
      present(was)
          .flatMap(adapter -> Services.failureOf(adapter.manager().suspend("an update")))
          .ifPresent(why -> LOG.log(Level.WARNING, "adapter " + was.id() + ": " + why));
    }
  }

  /** Brings each back to the state that it had. Returns why one did not get there. */
  Optional<String> turnBackOn() {
    List<String> failures = new ArrayList<>();
    for (Found was : cycled) {
      // A new core makes its adapters a moment after its start.
      bundles.limit.await(() -> present(was).isPresent());
      present(was)
          .map(now -> was.on() ? now.manager().enable("an update has ended") : resume(now))
          .map(Services::failureOf)
          .orElse(Optional.of("the core did not make it"))
          .ifPresent(why -> failures.add("adapter " + was.id() + " did not come back: " + why));
    }
    return failures.stream().findFirst();
  }

  /** The profiles that ran on some adapter. */
  Stream<String> profiles() {
    return found.stream().flatMap(was -> was.running().stream());
  }

  /** Says which of the profiles that ran has failed since. */
  Optional<String> failedProfile() {
    for (Found was : found) {
      for (ProfileStatus now :
          present(was).map(each -> each.status().profiles()).orElse(List.of())) {
        if (now.state() == ProfileStatus.State.FAILED && was.running().contains(now.name())) {
          return Optional.of("profile " + now.name() + " failed: " + now.reason().orElse(""));
        }
      }
    }
    return Optional.empty();
  }

  /**
   * Calls the devices again, and returns those that are not back. The core calls only the last one,
   * if its settings say so, and tells nobody how that ended.
   */
  List<Unreached> reconnect() {
    List<Unreached> unreached = new ArrayList<>();
    for (Found was : cycled) {
      for (Device peer : was.toCall()) {
        present(was)
            .filter(now -> lack(now, peer).isPresent())
            .flatMap(
                now -> Services.failureOf(now.connect(peer.address())).or(() -> lack(now, peer)))
            .ifPresent(why -> unreached.add(new Unreached(peer.address(), why)));
      }
    }
    return unreached;
  }

  /** An adapter that had failed before may fail again, through no fault of the update's. */
  private static CompletableFuture<Void> resume(Adapter adapter) {
    return adapter.manager().resume().exceptionally(failure -> null);
  }

  /** What a device has less than before. Its link may be back without its profiles. */
  private static Optional<String> lack(Adapter adapter, Device before) {
    Optional<Device> now = adapter.device(before.address()).filter(Device::isConnected);
    if (now.isEmpty()) {
      return Optional.of("it has no link");
    }
    Set<String> missing = new TreeSet<>(before.connectedProfiles());
    missing.removeAll(now.get().connectedProfiles());
    return missing.isEmpty()
        ? Optional.empty()
        : Optional.of("it came back without " + String.join(", ", missing));
  }

  private Found note(Adapter adapter) {
    String transport = adapter.settings().get("transport").orElse("virtual");
    List<Device> peers = adapter.devices().stream().filter(Device::isConnected).toList();
    return new Found(
        adapter.id(),
        FrameworkUtil.getBundle(adapter.getClass()),
        transport.strip().split("[:,]", -1)[0].toLowerCase(Locale.ROOT),
        adapter.status().state() == AdapterState.ON,
        running(adapter).toList(),
        peers,
        peers.stream().filter(peer -> isOursToCall(adapter, peer)).toList());
  }

  private static Stream<String> running(Adapter adapter) {
    return adapter.status().profiles().stream()
        .filter(profile -> profile.state() == ProfileStatus.State.RUNNING)
        .map(ProfileStatus::name);
  }

  /** An LE central cannot be called: it comes back by itself when we advertise again. */
  private boolean isOursToCall(Adapter adapter, Device peer) {
    LeLinks links = Services.byAdapter(bundles.context, LeLinks.class).get(adapter.id());
    var link = links == null ? null : links.status(peer.address());
    if (link == null || Services.failureOf(link).isPresent()) {
      return true;
    }
    return peer.bearers().contains(Bearer.CLASSIC)
        ? !Set.of("gatt").containsAll(peer.connectedProfiles())
        : link.join().isCentral();
  }

  private static boolean runsOn(Found adapter, Bundle bundle) {
    return adapter.core().equals(bundle)
        || Bundles.offered(List.of(bundle), SCHEME).contains(adapter.scheme());
  }

  private Optional<Adapter> present(Found was) {
    return Optional.ofNullable(Services.byAdapter(bundles.context, Adapter.class).get(was.id()));
  }
}
