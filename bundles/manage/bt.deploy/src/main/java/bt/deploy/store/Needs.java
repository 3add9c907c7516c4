package bt.deploy.store;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/**
 * The requirements that a bundle cannot do without: those that the framework wires, and those in
 * namespaces of ours, such as {@code bt.protocol}, which it leaves to us.
 */
public final class Needs {
  private Needs() {}

  /** The needs of a bundle that none of the providers meets. */
  public static Stream<BundleRequirement> unmet(Bundle bundle, Collection<Bundle> providers) {
    return of(bundle).filter(need -> !isMet(need, providers));
  }

  /** A need of a bundle that one of those that leave meets, and none that stays. */
  public static Optional<BundleRequirement> lost(
      Bundle bundle, Collection<Bundle> leaving, Collection<Bundle> staying) {
    return of(bundle).filter(need -> isMet(need, leaving) && !isMet(need, staying)).findFirst();
  }

  public static boolean isMandatory(BundleRequirement need) {
    String resolution = need.getDirectives().get(Constants.RESOLUTION_DIRECTIVE);
    return resolution == null || resolution.equals(Constants.RESOLUTION_MANDATORY);
  }

  /**
   * The optional jars that meet what some bundles lack, and what those jars lack in turn. Only the
   * framework reads requirements, so the jars are in it for a moment, and only if a need is unmet.
   *
   * @param present the bundles that will run, the needy ones among them
   */
  public static List<BundleJar> toBring(
      BundleContext context,
      Collection<Bundle> needy,
      Collection<Bundle> present,
      Collection<BundleJar> optional)
      throws IOException {
    Deque<BundleRequirement> open = new ArrayDeque<>();
    needy.forEach(bundle -> unmet(bundle, present).forEach(open::add));
    List<String> taken = present.stream().map(Bundle::getSymbolicName).toList();
    Map<Bundle, BundleJar> offers = new LinkedHashMap<>();
    try {
      for (BundleJar jar : optional) {
        if (!open.isEmpty() && !taken.contains(jar.name())) {
          String location = "optional:" + jar.name();
          offers.put(context.installBundle(location, Files.newInputStream(jar.path())), jar);
        }
      }
      List<Bundle> chosen = new ArrayList<>();
      while (!open.isEmpty()) {
        BundleRequirement need = open.remove();
        for (Bundle offer : offers.keySet()) {
          if (!isMet(need, chosen) && isMet(need, List.of(offer))) {
            chosen.add(offer);
            unmet(offer, present).forEach(open::add);
          }
        }
      }
      return chosen.stream().map(offers::get).toList();
    } catch (BundleException e) {
      throw new IOException("cannot read Bluedock's optional bundles: " + e.getMessage(), e);
    } finally {
      offers.keySet().forEach(offer -> TimeLimit.runUnlimited("stop", offer::uninstall));
    }
  }

  private static Stream<BundleRequirement> of(Bundle bundle) {
    return Stream.ofNullable(bundle.adapt(BundleRevision.class))
        .flatMap(revision -> revision.getDeclaredRequirements(null).stream())
        .filter(need -> isMandatory(need) && (isWired(need) || isOurs(need)));
  }

  private static boolean isMet(BundleRequirement need, Collection<Bundle> providers) {
    return providers.stream()
        .flatMap(provider -> Stream.ofNullable(provider.adapt(BundleRevision.class)))
        .flatMap(revision -> revision.getDeclaredCapabilities(need.getNamespace()).stream())
        .anyMatch(need::matches);
  }

  private static boolean isWired(BundleRequirement need) {
    String effective = need.getDirectives().get(Constants.EFFECTIVE_DIRECTIVE);
    return effective == null || effective.equals(Constants.EFFECTIVE_RESOLVE);
  }

  /** bnd also lists each service that a component refers to, which no manifest need offer. */
  private static boolean isOurs(BundleRequirement need) {
    return need.getNamespace().startsWith("bt.");
  }
}
