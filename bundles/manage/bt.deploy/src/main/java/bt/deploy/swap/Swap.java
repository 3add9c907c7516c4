package bt.deploy.swap;

import bt.api.manage.InstallReport.Unreached;
import bt.api.manage.ProfileUpdate;
import bt.api.manage.ProfileUpdate.Outcome;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.ProfileSwaps;
import bt.api.protocol.BluetoothProtocol;
import bt.deploy.store.BundleFailures;
import bt.deploy.store.BundleJar;
import bt.deploy.store.Needs;
import bt.deploy.store.Phase;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.startlevel.FrameworkStartLevel;

/**
 * One change of the running bundles, which closing undoes unless it was kept. A new version starts
 * beside the old one, which goes only when all is confirmed. What cannot run twice is stopped
 * first, but stays installed.
 */
public final class Swap implements AutoCloseable {
  private static final Logger LOG = System.getLogger(Swap.class.getName());

  private final Bundles bundles;
  private final Function<Bundle, Optional<String>> componentFault;
  private final List<BundleJar> jars;
  private final HidingHooks hooks;
  private final Adapters adapters;
  private final Handovers handovers;

  private final List<Bundle> old = new ArrayList<>();
  private final List<Bundle> fresh = new ArrayList<>();

  /** The bundles that stay, but must be wired to the new versions. */
  private final List<Bundle> users = new ArrayList<>();

  /** The old versions and users that this swap has stopped. */
  private final List<Bundle> stopped = new ArrayList<>();

  /** Jars that the framework takes only once the same version has gone. */
  private final List<BundleJar> sameVersion = new ArrayList<>();

  private final Map<String, ProfileUpdate> updates = new TreeMap<>();
  private List<Unreached> unreached = List.of();
  private boolean disturbed;
  private boolean kept;

  public Swap(
      Bundles bundles, Function<Bundle, Optional<String>> componentFault, List<BundleJar> jars) {
    this.bundles = bundles;
    this.componentFault = componentFault;
    this.jars = jars;
    jars.forEach(jar -> bundles.find(jar.name()).ifPresent(old::add));
    hooks = new HidingHooks(bundles.context);
    adapters = new Adapters(bundles);
    handovers = new Handovers(bundles.context);
  }

  /**
   * Installs and resolves the jars, which disturbs nothing that runs.
   *
   * @return the jars, then the optional ones that they need, which are part of the swap too
   */
  public List<BundleJar> prepare(Collection<BundleJar> optional) throws IOException {
    hooks.hideOnly(bundles.withStuck(old));
    for (BundleJar jar : jars) {
      put(jar);
    }
    if (!sameVersion.isEmpty()) {
      return jars;
    }
    List<BundleJar> needed = Needs.toBring(bundles.context, fresh, bundles.allBut(old), optional);
    for (BundleJar jar : needed) {
      put(jar);
    }
    // A fragment attaches only when its host is wired anew.
    List<Bundle> hosts = fresh.stream().filter(each -> !Bundles.isFragment(each)).toList();
    require(hosts, bundles::resolve);
    List<Bundle> staying = bundles.allBut(old);
    require(hosts, bundle -> Needs.unmet(bundle, staying).findFirst().map(BundleFailures::explain));
    for (Bundle bundle : staying) {
      checkUser(bundle, Needs.lost(bundle, old, staying).map(BundleFailures::explain));
    }
    return Stream.concat(jars.stream(), needed.stream()).toList();
  }

  /**
   * Runs the new versions in place of the old. Throws unless they, and all else, then work.
   *
   * @param isRollback whether a profile that runs may be missing from the new versions
   * @param seamless whether to throw rather than have a peer reconnect
   */
  public void run(boolean isRollback, boolean seamless) throws IOException {
    if (!profilesOf(old).isEmpty()) {
      fresh.stream().filter(each -> each.getState() == Bundle.RESOLVED).forEach(Bundles::preload);
    }
    check(handovers.begin());
    List<Bundle> stopping = inTheWay();
    adapters.cycleFor(stopping);
    handovers.ask(adapters::isCycled, ProfileSwaps.Swap::ifPowerCycled).forEach(this::note);
    if (seamless) {
      check(noticedPowerCycle());
      check(handovers.requireSeamless(Stream.concat(old.stream(), stopping.stream()).toList()));
    }
    disturbed = true;
    makeRoom(stopping);
    List<Bundle> restarting = users.stream().filter(stopped::contains).toList();
    for (Bundle bundle : inStartingOrder(Stream.concat(fresh.stream(), restarting.stream()))) {
      if (fresh.contains(bundle)) {
        require(List.of(bundle), bundles::start);
      } else {
        checkUser(bundle, bundles.start(bundle));
      }
    }
    require(fresh, componentFault);
    if (!isRollback || seamless) {
      check(droppedProfile());
    }
    check(adapters.turnBackOn());
    check(handovers.begin());
    check(handovers.leave(bundles.withStuck(old)));
    check(adapters.failedProfile());
    // Those that waited for an adapter have been made by now.
    require(fresh, componentFault);
    handovers.ask(id -> !adapters.isCycled(id), ProfileSwaps.Swap::updates).forEach(this::note);
    for (String name : adapters.startedAfresh()) {
      note(new ProfileUpdate(name, Outcome.STARTED, Optional.empty()));
    }
  }

  /** What the peers of each profile saw. */
  public List<ProfileUpdate> updates() {
    return List.copyOf(updates.values());
  }

  /** The devices that were called again in vain, once this is closed. */
  public List<Unreached> unreached() {
    return unreached;
  }

  /** Makes the change final. */
  public void keep() {
    kept = true;
  }

  @Override
  public void close() {
    try (hooks) {
      try (handovers) {
        if (!kept && disturbed) {
          undo();
        }
        discard(kept ? old : fresh);
      }
      unreached = disturbed ? adapters.reconnect() : List.of();
      if (!kept) {
        unreached.forEach(device -> LOG.log(Level.WARNING, "after the update, " + device.toLine()));
      }
    }
  }

  /** Of several adapters, the one whose peers notice most counts. */
  private void note(ProfileUpdate update) {
    updates.merge(
        update.name(), update, BinaryOperator.maxBy(Comparator.comparing(ProfileUpdate::outcome)));
  }

  /** A link counts even if no profile uses it. */
  private Optional<String> noticedPowerCycle() {
    return updates.values().stream()
        .filter(update -> update.outcome() == Outcome.RECONNECTED)
        .map(ProfileUpdate::name)
        .reduce((some, more) -> some + ", " + more)
        .map("the peers of "::concat)
        .or(() -> adapters.anyCycledPeer().map(peer -> peer.address().toString()))
        .map(who -> who + " would be reconnected: the adapter goes off and on");
  }

  private void put(BundleJar jar) throws IOException {
    try {
      Bundle bundle = bundles.install(jar.path().toUri());
      fresh.add(bundle);
      // A framework that our launcher did not start may stay below the bundle's phase.
      int reached = bundles.context.getBundle(0).adapt(FrameworkStartLevel.class).getStartLevel();
      bundle.adapt(BundleStartLevel.class).setStartLevel(Math.min(Phase.of(jar).level(), reached));
    } catch (BundleException e) {
      if (e.getType() != BundleException.DUPLICATE_BUNDLE_ERROR || sameVersion.contains(jar)) {
        throw new Refusal(jar.name(), BundleFailures.explain(e));
      }
      sameVersion.add(jar);
    }
  }

  /** What cannot run beside its successor, and what has to be wired to it. */
  private List<Bundle> inTheWay() {
    bundles.closure(jars.stream().flatMap(bundles::touchedBy).toList()).stream()
        .filter(bundle -> bundles.allBut(old).contains(bundle) && !fresh.contains(bundle))
        .forEach(users::add);
    Stream<Bundle> exclusive =
        jars.stream().flatMap(jar -> oldVersionOf(jar).filter(was -> runsAlone(jar, was)).stream());
    return Stream.concat(bundles.closure(users).stream(), exclusive)
        .filter(bundle -> bundle.getState() == Bundle.ACTIVE)
        .distinct()
        .toList();
  }

  private void makeRoom(List<Bundle> stopping) throws IOException {
    stopped.addAll(stopping);
    stop(stopping);
    for (BundleJar jar : sameVersion) {
      oldVersionOf(jar).ifPresent(bundles::remove);
      put(jar);
    }
    if (!users.isEmpty()) {
      check(bundles.unwire(users));
    }
  }

  private boolean runsAlone(BundleJar jar, Bundle before) {
    return jar.isSingleton()
        || BundleJar.isSingleton(before.getHeaders("").get(Constants.BUNDLE_SYMBOLICNAME))
        || sameVersion.contains(jar)
        || adapters.runOn(before);
  }

  private Optional<String> droppedProfile() {
    List<String> offered = profilesOf(bundles.allBut(old));
    String why =
        "it does not offer the profile %s, which runs; if that is meant, first take it out of the setting 'profiles'";
    return adapters
        .profiles()
        .filter(name -> !offered.contains(name))
        .findFirst()
        .map(why::formatted);
  }

  /** The core runs a protocol as it does a profile. */
  private static List<String> profilesOf(List<Bundle> some) {
    return Stream.of(BluetoothProfile.PREFIX_, BluetoothProtocol.PREFIX_)
        .flatMap(prefix -> Bundles.offered(some, prefix + "name").stream())
        .toList();
  }

  /** What cannot be put back is logged, and returns at the next start. */
  private void undo() {
    hooks.hideOnly(bundles.withStuck(fresh));
    List<String> stoppedNames = stopped.stream().map(Bundle::getSymbolicName).toList();
    List<Bundle> running = new ArrayList<>(bundles.closure(users));
    fresh.stream()
        .filter(each -> stoppedNames.contains(each.getSymbolicName()))
        .forEach(running::add);
    stop(running);
    sameVersion.forEach(this::putBack);
    if (!users.isEmpty()) {
      bundles.unwire(users).ifPresent(Swap::notUndone);
    }
    for (Bundle bundle : inStartingOrder(stopped.stream())) {
      bundles.start(bundle).ifPresent(why -> notUndone(bundle.getSymbolicName() + ": " + why));
    }
    adapters.turnBackOn().ifPresent(Swap::notUndone);
    handovers
        .begin()
        .or(() -> handovers.leave(bundles.withStuck(fresh)))
        .ifPresent(Swap::notUndone);
  }

  private void putBack(BundleJar jar) {
    Bundle before = oldVersionOf(jar).orElseThrow();
    if (before.getState() == Bundle.UNINSTALLED) {
      bundles.find(jar.name()).ifPresent(bundles::remove);
      try {
        Bundle again = bundles.install(URI.create(before.getLocation()));
        stopped.replaceAll(bundle -> bundle.equals(before) ? again : bundle);
      } catch (BundleException | IOException | IllegalArgumentException e) {
        notUndone(jar.name() + ": " + e.getMessage());
      }
    }
  }

  private void discard(List<Bundle> unwanted) {
    unwanted.forEach(bundles::remove);
    // The framework keeps a bundle that another was wired to, even if that has gone too.
    List<Bundle> gone =
        unwanted.stream()
            .filter(bundle -> bundle.getState() == Bundle.UNINSTALLED)
            .filter(bundle -> unwanted.containsAll(bundles.closure(List.of(bundle))))
            .toList();
    if (gone.size() > 1) {
      bundles.unwire(gone).ifPresent(why -> LOG.log(Level.DEBUG, why));
    }
  }

  private void stop(List<Bundle> running) {
    adapters.turnOff();
    List<Bundle> order = inStartingOrder(running.stream());
    for (int i = order.size() - 1; i >= 0; i--) {
      bundles.stop(order.get(i));
    }
  }

  /** The core comes last, so that its adapters find their transports. */
  private List<Bundle> inStartingOrder(Stream<Bundle> some) {
    return some.sorted(Comparator.comparing(bundle -> adapters.haveCore(bundle.getSymbolicName())))
        .toList();
  }

  /** The bundle that the jar replaces. */
  public Optional<Bundle> oldVersionOf(BundleJar jar) {
    return old.stream().filter(bundle -> jar.name().equals(bundle.getSymbolicName())).findFirst();
  }

  private static void require(List<Bundle> some, Function<Bundle, Optional<String>> step) {
    for (Bundle bundle : some) {
      Optional<String> failure = step.apply(bundle);
      if (failure.isPresent()) {
        throw new Refusal(bundle.getSymbolicName(), failure.get());
      }
    }
  }

  private void check(Optional<String> failure) {
    if (failure.isPresent()) {
      throw new Refusal(
          jars.stream().map(BundleJar::name).collect(Collectors.joining(", ")), failure.get());
    }
  }

  private void checkUser(Bundle user, Optional<String> failure) {
    check(failure.map(why -> user.getSymbolicName() + " would stop, as " + why));
  }

  private static void notUndone(String why) {
    LOG.log(Level.ERROR, "cannot undo all of the update; restart the stack: " + why);
  }
}
