package bt.launcher;

import bt.deploy.store.BundleJar;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Distribution;
import bt.deploy.store.Installed;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Which jars a start uses: the distribution's, with the home's over them. */
final class BundleSelection {
  private final Logger log = System.getLogger(BundleSelection.class.getName());
  private final Distribution distribution;
  private final BundleStore store;
  private boolean ownsHome;
  private Installed record;

  /**
   * Reads the home's record.
   *
   * @param ownsHome whether the caller holds the home's lock; if not, decisions last for this run
   */
  BundleSelection(Distribution distribution, BundleStore store, boolean ownsHome)
      throws IOException {
    this.distribution = distribution;
    this.store = store;
    this.ownsHome = ownsHome;
    record = store.recover(ownsHome, warning -> log.log(Level.WARNING, warning));
    if (ownsHome && !record.equals(Installed.NOTHING)) {
      // An install that was cut short leaves its copies.
      store.sweep();
    }
  }

  /** The installed jars, the newest first. It sets aside those that cannot be read. */
  List<BundleJar> installed() throws IOException {
    List<BundleJar> jars = new ArrayList<>();
    for (String name : record.entries().keySet()) {
      usable(name).ifPresent(jars::add);
    }
    jars.sort(
        Comparator.comparingLong((BundleJar jar) -> jar.path().toFile().lastModified()).reversed());
    return jars;
  }

  /** The built-in jars that the home leaves as they are. */
  List<BundleJar> builtIn() {
    return distribution.builtIn().values().stream()
        .filter(jar -> record.current(jar.name(), distribution).equals(Installed.SHIPPED))
        .toList();
  }

  /** The optional jars that a start may add. One that was set aside would only fail again. */
  List<BundleJar> optional() {
    return distribution.optional().values().stream()
        .filter(jar -> record.withoutAside(jar.name()).equals(record))
        .toList();
  }

  void add(BundleJar optional) {
    save(record.with(optional.name(), Installed.SHIPPED, distribution));
    log.log(
        Level.INFO,
        "installed %s %s, which an installed bundle needs"
            .formatted(optional.name(), optional.version()));
  }

  /** The built-in jar that an installed one hides. */
  Optional<BundleJar> hiddenBy(BundleJar jar) {
    return Optional.ofNullable(distribution.builtIn().get(jar.name()));
  }

  void setAside(String name, String reason) throws IOException {
    if (ownsHome) {
      // A command may have changed it, once the console was up.
      record = store.read();
    }
    if (record.isInstalled(name, distribution)) {
      save(record.settingAside(name, reason, distribution));
      log.log(
          Level.WARNING,
          "set aside the installed %s%s: %s"
              .formatted(name, ownsHome ? "" : " for this command", reason));
    }
  }

  private Optional<BundleJar> usable(String name) throws IOException {
    while (record.isInstalled(name, distribution)) {
      BundleJar jar;
      try {
        jar = store.open(name, record.current(name, distribution), distribution);
      } catch (IOException e) {
        setAside(name, String.valueOf(e.getMessage()));
        continue;
      }
      Optional<BundleJar> newer =
          distribution.find(name).filter(shipped -> overtakes(shipped, jar));
      if (newer.isEmpty()) {
        return Optional.of(jar);
      }
      save(record.with(name, Installed.SHIPPED, distribution));
      log.log(
          Level.INFO,
          "this Bluedock's %s %s takes the place of the installed %s; 'bt rollback %s' returns to that"
              .formatted(name, newer.get().version(), jar.version(), name));
    }
    return Optional.empty();
  }

  /** A version that the user chose over this same shipped one stays, even if it is older. */
  private boolean overtakes(BundleJar shipped, BundleJar installed) {
    Installed.Entry entry = Objects.requireNonNull(record.entries().get(installed.name()));
    return shipped.version().compareTo(installed.version()) > 0
        && shipped.version().compareTo(entry.shipped()) > 0;
  }

  private void save(Installed changed) {
    record = changed;
    try {
      if (ownsHome) {
        store.commit(changed);
      }
    } catch (IOException e) {
      log.log(Level.WARNING, "cannot record a change of bundles, so it lasts for this run: " + e);
      ownsHome = false;
    }
  }
}
