package bt.deploy;

import bt.api.BluetoothException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;

/** Which bundles depend on which. */
final class Wiring {
  private static final int REFRESH_SECONDS = 60;

  private final BundleContext context;

  Wiring(BundleContext context) {
    this.context = context;
  }

  static boolean isFragment(Bundle bundle) {
    return (bundle.adapt(BundleRevision.class).getTypes() & BundleRevision.TYPE_FRAGMENT) != 0;
  }

  Optional<Bundle> find(String name) {
    return Stream.of(context.getBundles())
        .filter(bundle -> name.equals(bundle.getSymbolicName()))
        .findFirst();
  }

  /** Whether the console or this bundle would go down with the given one. */
  boolean carriesCommands(Bundle bundle) {
    Collection<Bundle> affected = framework().getDependencyClosure(List.of(bundle));
    return bundle.getBundleId() == 0
        || affected.contains(context.getBundle())
        || find("bt.console").filter(affected::contains).isPresent();
  }

  /** The names of the other bundles that are wired to this one, and cannot do without. */
  SortedSet<String> dependents(Bundle bundle) {
    SortedSet<String> names = new TreeSet<>();
    BundleWiring wiring = bundle.adapt(BundleWiring.class);
    for (BundleWire wire : wiring == null ? List.<BundleWire>of() : wiring.getProvidedWires(null)) {
      if (!wire.getRequirement().getDirectives().containsKey(Constants.RESOLUTION_DIRECTIVE)) {
        names.add(wire.getRequirer().getSymbolicName());
      }
    }
    names.remove(bundle.getSymbolicName());
    return names;
  }

  boolean resolve(Bundle bundle) {
    return framework().resolveBundles(List.of(bundle));
  }

  /** Drops old revisions and rewires their users, and waits for that. */
  void refresh(Collection<Bundle> bundles) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    framework().refreshBundles(bundles, event -> done.complete(true));
    if (!done.completeOnTimeout(false, REFRESH_SECONDS, TimeUnit.SECONDS).join()) {
      throw new BluetoothException(
          BluetoothException.Reason.TIMEOUT,
          "a bundle did not stop or start within " + REFRESH_SECONDS + " s; restart the stack");
    }
  }

  private FrameworkWiring framework() {
    return context.getBundle(0).adapt(FrameworkWiring.class);
  }
}
