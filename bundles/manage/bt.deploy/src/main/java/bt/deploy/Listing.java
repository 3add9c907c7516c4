package bt.deploy;

import bt.deploy.store.BundleJar;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Distribution;
import bt.deploy.store.Installed;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.framework.Bundle;

/**
 * A bundle as {@code bt bundles} shows it.
 *
 * @param remarks {@code previous} and {@code next} for one that is there, and {@code reason} and
 *     {@code file} for one that was set aside, as far as they apply
 */
record Listing(
    String name, String version, String state, String origin, Map<String, String> remarks) {
  static List<Listing> of(List<Bundle> bundles, BundleStore store, Distribution distribution)
      throws IOException {
    Installed installed = store.read();
    Sources sources = new Sources(store, distribution);
    List<Listing> all = new ArrayList<>();
    for (Bundle bundle : bundles) {
      String name = String.valueOf(bundle.getSymbolicName());
      Map<String, String> remarks = new LinkedHashMap<>();
      sources
          .open(name, installed.previous(name))
          .ifPresent(jar -> remarks.put("previous", jar.version().toString()));
      Optional.ofNullable(installed.entries().get(name))
          .flatMap(entry -> sources.open(name, entry.current()))
          .filter(jar -> !jar.version().equals(bundle.getVersion()))
          .ifPresent(jar -> remarks.put("next", jar.version().toString()));
      String origin = installed.isInstalled(name, distribution) ? "installed" : "built-in";
      all.add(new Listing(name, bundle.getVersion().toString(), stateOf(bundle), origin, remarks));
    }
    for (Installed.Aside aside : installed.aside()) {
      Optional<BundleJar> jar = sources.open(aside.name(), aside.source());
      Map<String, String> remarks = new LinkedHashMap<>(Map.of("reason", aside.reason()));
      jar.ifPresent(found -> remarks.put("file", found.path().toString()));
      String version = jar.map(found -> found.version().toString()).orElse("?");
      all.add(new Listing(aside.name(), version, "SET_ASIDE", "installed", remarks));
    }
    all.sort(Comparator.comparing(Listing::name));
    return all;
  }

  private static String stateOf(Bundle bundle) {
    return switch (bundle.getState()) {
      case Bundle.ACTIVE -> "ACTIVE";
      case Bundle.STARTING -> "STARTING";
      case Bundle.STOPPING -> "STOPPING";
      case Bundle.RESOLVED -> "RESOLVED";
      default -> "INSTALLED";
    };
  }

  private record Sources(BundleStore store, Distribution distribution) {
    /** A jar that is gone or damaged is nothing to offer. */
    Optional<BundleJar> open(String name, String source) {
      try {
        return source.equals(Installed.NONE)
            ? Optional.empty()
            : Optional.of(store.open(name, source, distribution));
      } catch (IOException e) {
        return Optional.empty();
      }
    }
  }
}
