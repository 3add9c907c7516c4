package bt.deploy;

import bt.api.BluetoothException;
import bt.deploy.store.BundleFailures;
import bt.deploy.store.BundleJar;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;

/** One change to the running framework's bundles, which can be undone. */
final class Swap {
  private static final Logger LOG = System.getLogger(Swap.class.getName());

  private final BundleContext context;
  private final ServiceComponentRuntime components;
  private final Wiring wiring;
  private final Function<Bundle, URI> sourceOf;
  private final List<Bundle> wereActive;
  private final List<Bundle> added = new ArrayList<>();
  private final Map<Bundle, URI> updated = new LinkedHashMap<>();

  /**
   * Notes which bundles run now.
   *
   * @param sourceOf where the present version of a bundle can be read again
   */
  Swap(BundleContext context, ServiceComponentRuntime components, Function<Bundle, URI> sourceOf) {
    this.components = components;
    this.context = context;
    this.sourceOf = sourceOf;
    wiring = new Wiring(context);
    wereActive =
        Stream.of(context.getBundles()).filter(found -> found.getState() == Bundle.ACTIVE).toList();
  }

  /** Puts the jars in and starts them. Throws unless they, and all that ran before, then run. */
  void apply(List<BundleJar> jars) throws IOException {
    for (BundleJar jar : jars) {
      try {
        put(jar);
      } catch (BundleException e) {
        throw refusal(jar.name(), BundleFailures.explain(e));
      }
    }
    wiring.refresh(changed());
    for (Bundle bundle : changed()) {
      start(bundle)
          .or(() -> brokenComponent(bundle))
          .ifPresent(why -> fail(bundle.getSymbolicName(), why));
    }
    for (Bundle bundle : wereActive) {
      start(bundle)
          .ifPresent(
              why -> fail(jars.get(0).name(), bundle.getSymbolicName() + " would stop, as " + why));
    }
  }

  /** Gives the bundles that lacked something another chance. */
  void startUnresolved() {
    Stream.of(context.getBundles())
        .filter(bundle -> bundle.getState() == Bundle.INSTALLED)
        .forEach(
            bundle ->
                start(bundle)
                    .ifPresent(why -> LOG.log(Level.DEBUG, bundle + " stays down, as " + why)));
  }

  /** Puts back what there was. What cannot be put back is logged, and returns at the next start. */
  void undo() {
    for (Bundle bundle : changed()) {
      try {
        URI old = updated.get(bundle);
        if (old == null) {
          bundle.uninstall();
        } else {
          replace(bundle, old);
        }
      } catch (BundleException | IOException e) {
        LOG.log(Level.ERROR, "cannot put back " + bundle.getSymbolicName() + ": " + e.getMessage());
      }
    }
    wiring.refresh(changed());
    for (Bundle bundle : wereActive) {
      start(bundle)
          .ifPresent(why -> LOG.log(Level.ERROR, bundle.getSymbolicName() + " is down, as " + why));
    }
  }

  static BluetoothException refusal(Object what, @Nullable String why) {
    return new BluetoothException(
        BluetoothException.Reason.INVALID, "cannot install " + what + ": " + why);
  }

  private static void fail(String name, String why) {
    throw refusal(name, why);
  }

  private void put(BundleJar jar) throws BundleException, IOException {
    Optional<Bundle> present = wiring.find(jar.name());
    if (present.isPresent()) {
      updated.put(present.get(), sourceOf.apply(present.get()));
      replace(present.get(), jar.path().toUri());
    } else {
      added.add(context.installBundle(jar.location()));
    }
  }

  /** Leaves the bundle stopped, so that it starts only once, with its final wiring. */
  private static void replace(Bundle bundle, URI source) throws BundleException, IOException {
    try (InputStream bytes = source.toURL().openStream()) {
      stop(bundle);
      bundle.update(bytes);
    }
  }

  private static void stop(Bundle bundle) {
    try {
      if (!Wiring.isFragment(bundle)) {
        bundle.stop();
      }
    } catch (BundleException e) {
      // It has stopped all the same, and a fault in the old version must not keep out its cure.
      LOG.log(Level.WARNING, bundle.getSymbolicName() + " stopped badly", e);
    }
  }

  /** Returns why the bundle does not run. */
  private Optional<String> start(Bundle bundle) {
    if (bundle.getState() == Bundle.ACTIVE) {
      return Optional.empty();
    }
    if (Wiring.isFragment(bundle)) {
      return wiring.resolve(bundle)
          ? Optional.empty()
          : Optional.of("it is a fragment that attaches to no bundle; install its host with it");
    }
    try {
      bundle.start();
      return Optional.empty();
    } catch (BundleException e) {
      return Optional.of(BundleFailures.explain(e));
    }
  }

  /** A bundle is active even if its components threw. */
  private Optional<String> brokenComponent(Bundle bundle) {
    return components.getComponentDescriptionDTOs(bundle).stream()
        .flatMap(component -> components.getComponentConfigurationDTOs(component).stream())
        .filter(found -> found.state == ComponentConfigurationDTO.FAILED_ACTIVATION)
        .findFirst()
        .map(
            found ->
                "its component %s threw %s"
                    .formatted(found.description.name, rootCause(found.failure)));
  }

  private static String rootCause(String trace) {
    String heading = "Caused by: ";
    return (heading + trace)
        .lines()
        .filter(line -> line.startsWith(heading))
        .reduce(heading, (outer, inner) -> inner)
        .substring(heading.length());
  }

  private List<Bundle> changed() {
    return Stream.concat(added.stream(), updated.keySet().stream()).toList();
  }
}
