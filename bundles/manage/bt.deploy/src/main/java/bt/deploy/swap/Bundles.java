package bt.deploy.swap;

import bt.deploy.store.BundleJar;
import bt.deploy.store.Needs;
import bt.deploy.store.TimeLimit;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;

/** The framework's bundles. No call waits for their code beyond the time limit. */
public final class Bundles {
  private static final Logger LOG = System.getLogger(Bundles.class.getName());

  private static final TimeLimit GRACE = new TimeLimit(Duration.ofMillis(500));

  final BundleContext context;
  final TimeLimit limit;
  private final AtomicLong installs = new AtomicLong();

  /** Bundles that are to go, and that the framework keeps for as long as their code hangs. */
  private final Set<Bundle> stuck = ConcurrentHashMap.newKeySet();

  public Bundles(BundleContext context) {
    this.context = context;
    limit = TimeLimit.of(context);
  }

  /** The oldest first. */
  public List<Bundle> all() {
    return Stream.of(context.getBundles()).filter(bundle -> !stuck.contains(bundle)).toList();
  }

  public Optional<Bundle> find(String name) {
    if (name.equals(Constants.SYSTEM_BUNDLE_SYMBOLICNAME)) {
      return Optional.of(context.getBundle(0));
    }
    return all().stream().filter(bundle -> name.equals(bundle.getSymbolicName())).findFirst();
  }

  /** Whether the console or this bundle would go down with the given one. */
  public boolean carriesCommands(Bundle bundle) {
    Collection<Bundle> affected = closure(List.of(bundle));
    return bundle.getBundleId() == 0
        || affected.contains(context.getBundle())
        || find("bt.console").filter(affected::contains).isPresent();
  }

  /** The names of the other bundles that cannot do without this one. */
  public SortedSet<String> dependents(Bundle bundle) {
    List<Bundle> others = allBut(List.of(bundle));
    List<Bundle> wired =
        Stream.ofNullable(bundle.adapt(BundleWiring.class))
            .flatMap(wiring -> wiring.getProvidedWires(null).stream())
            .filter(wire -> Needs.isMandatory(wire.getRequirement()))
            .map(wire -> wire.getRequirer().getBundle())
            .toList();
    return others.stream()
        .filter(
            each -> wired.contains(each) || Needs.lost(each, List.of(bundle), others).isPresent())
        .map(Bundle::getSymbolicName)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** The bundle of the jar's name, or else the one that it is a fragment of. */
  public Stream<Bundle> touchedBy(BundleJar jar) {
    return Stream.concat(find(jar.name()).stream(), jar.host().flatMap(this::find).stream());
  }

  /** Takes a bundle out, at once or as soon as its code lets go. */
  public void remove(Bundle bundle) {
    stuck.add(bundle);
    // One whose start hangs has had its time, and needs only a moment to heed the interrupt.
    TimeLimit patience = bundle.getState() == Bundle.STARTING ? GRACE : limit;
    String name = bundle.getSymbolicName() + " " + bundle.getVersion();
    // An interrupt at the limit would call the removal off.
    patience
        .run("stop", () -> uninstall(bundle), thread -> {})
        .filter(why -> stuck.contains(bundle))
        .ifPresent(
            why -> LOG.log(Level.WARNING, name + " may stay in memory until a restart, as " + why));
  }

  /** Gives the bundles that lacked something another chance. */
  public void startUnresolved() {
    for (Bundle bundle : all()) {
      if (bundle.getState() == Bundle.INSTALLED) {
        start(bundle).ifPresent(why -> LOG.log(Level.DEBUG, bundle + " stays down, as " + why));
      }
    }
  }

  List<Bundle> allBut(Collection<Bundle> some) {
    return all().stream().filter(bundle -> !some.contains(bundle)).toList();
  }

  /** The bundles, and those that should have gone before. */
  List<Bundle> withStuck(Collection<Bundle> some) {
    return Stream.concat(some.stream(), stuck.stream()).toList();
  }

  /** Each bundle gets a location of its own, from which it can be read again. */
  Bundle install(URI source) throws BundleException, IOException {
    String file = source.toString().replaceFirst("#.*", "");
    // For a location that it has, the framework installs nothing and gives the bundle that is
    // there.
    String location;
    do {
      location = file + "#" + installs.incrementAndGet();
    } while (context.getBundle(location) != null);
    try (InputStream bytes = URI.create(file).toURL().openStream()) {
      return context.installBundle(location, bytes);
    }
  }

  /** Returns why the bundle does not resolve. */
  Optional<String> resolve(Bundle bundle) {
    if (framework().resolveBundles(List.of(bundle))) {
      return Optional.empty();
    }
    // Only a start says why, and it gets no further than resolving.
    return isFragment(bundle)
        ? Optional.of("it is a fragment that attaches to no bundle; install its host with it")
        : start(bundle);
  }

  /** Returns why the bundle does not run. */
  Optional<String> start(Bundle bundle) {
    return isFragment(bundle) ? resolve(bundle) : limit.run("start", bundle::start);
  }

  /** A fault in the old version must not keep out its cure, so it is only logged. */
  void stop(Bundle bundle) {
    if (bundle.getState() == Bundle.ACTIVE) {
      limit
          .run("stop", bundle::stop)
          .ifPresent(
              why -> LOG.log(Level.WARNING, bundle.getSymbolicName() + " stopped badly: " + why));
    }
  }

  /** The bundles, and all that are wired to them. */
  Collection<Bundle> closure(Collection<Bundle> bundles) {
    return framework().getDependencyClosure(bundles);
  }

  /** Has stopped bundles choose their providers anew. Returns why that failed. */
  Optional<String> unwire(Collection<Bundle> bundles) {
    // The framework would wait for it while holding the lock that every change needs.
    for (Bundle bundle : closure(bundles)) {
      if (bundle.getState() == Bundle.STARTING || bundle.getState() == Bundle.STOPPING) {
        return Optional.of(bundle.getSymbolicName() + " uses it and hangs; restart the stack");
      }
    }
    CompletableFuture<FrameworkEvent> done = new CompletableFuture<>();
    framework().refreshBundles(bundles, done::complete);
    return limit.run("rewire", done::get);
  }

  /** Loads a bundle's classes ahead of a handover, so that the pause does not include that. */
  static void preload(Bundle bundle) {
    int options = BundleWiring.LISTRESOURCES_LOCAL | BundleWiring.LISTRESOURCES_RECURSE;
    for (String file : bundle.adapt(BundleWiring.class).listResources("/", "*.class", options)) {
      String name = file.replaceFirst("\\.class$", "").replace('/', '.');
      try {
        // Reflection has the JVM verify and link the class, and runs none of its code.
        var unused = bundle.loadClass(name).getDeclaredFields();
      } catch (ClassNotFoundException | LinkageError e) {
        LOG.log(Level.DEBUG, () -> name + " is left until it is needed: " + e);
      }
    }
  }

  static boolean isFragment(Bundle bundle) {
    BundleRevision revision = bundle.adapt(BundleRevision.class);
    return revision != null && (revision.getTypes() & BundleRevision.TYPE_FRAGMENT) != 0;
  }

  static List<ServiceReference<?>> servicesOf(Bundle bundle) {
    ServiceReference<?>[] services =
        bundle.getState() == Bundle.ACTIVE ? bundle.getRegisteredServices() : null;
    return services == null ? List.of() : List.of(services);
  }

  /** The values that the bundles' services have for a property. */
  static List<String> offered(Collection<Bundle> bundles, String property) {
    return bundles.stream()
        .flatMap(bundle -> servicesOf(bundle).stream())
        .flatMap(service -> Stream.ofNullable(service.getProperty(property)))
        .flatMap(Bundles::members)
        .flatMap(value -> Stream.of(value.toString().toLowerCase(Locale.ROOT).split(",")))
        .toList();
  }

  private static Stream<?> members(Object value) {
    if (value instanceof Collection<?> many) {
      return many.stream();
    }
    return value instanceof Object[] many ? Stream.of(many) : Stream.of(value);
  }

  private void uninstall(Bundle bundle) throws BundleException {
    try {
      bundle.uninstall();
    } finally {
      stuck.removeIf(each -> each.getState() == Bundle.UNINSTALLED);
    }
  }

  private FrameworkWiring framework() {
    return context.getBundle(0).adapt(FrameworkWiring.class);
  }
}
