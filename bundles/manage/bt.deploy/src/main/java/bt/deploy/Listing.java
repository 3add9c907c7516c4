package bt.deploy;

import bt.api.manage.BundleStatus;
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

/** Describes the framework's bundles, and those that were set aside, by the home's record. */
record Listing(BundleStore store, Distribution distribution) {
  List<BundleStatus> of(List<Bundle> bundles) throws IOException {
    Installed installed = store.read();
    List<BundleStatus> all = new ArrayList<>();
    for (Bundle bundle : bundles) {
      String name = String.valueOf(bundle.getSymbolicName());
      Map<String, String> remarks = new LinkedHashMap<>();
      open(name, installed.previous(name))
          .ifPresent(jar -> remarks.put("previous", jar.version().toString()));
      Optional.ofNullable(installed.entries().get(name))
          .flatMap(entry -> open(name, entry.current()))
          .filter(jar -> !jar.version().equals(bundle.getVersion()))
          .ifPresent(jar -> remarks.put("next", jar.version().toString()));
      String origin = installed.isInstalled(name, distribution) ? "installed" : "built-in";
      all.add(
          new BundleStatus(name, bundle.getVersion().toString(), stateOf(bundle), origin, remarks));
    }
    for (Installed.Aside aside : installed.aside()) {
      Optional<BundleJar> jar = open(aside.name(), aside.source());
      Map<String, String> remarks = new LinkedHashMap<>(Map.of("reason", aside.reason()));
      jar.ifPresent(found -> remarks.put("file", found.path().toString()));
      String version = jar.map(found -> found.version().toString()).orElse("?");
      all.add(new BundleStatus(aside.name(), version, "SET_ASIDE", "installed", remarks));
    }
    all.sort(Comparator.comparing(BundleStatus::name));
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

  /** A jar that is gone or damaged is nothing to offer. */
  private Optional<BundleJar> open(String name, String source) {
    try {
      return source.equals(Installed.NONE)
          ? Optional.empty()
          : Optional.of(store.open(name, source, distribution));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
