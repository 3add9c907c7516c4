package bt.launcher;

import bt.deploy.store.BundleJar;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Installed;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.osgi.framework.Constants;

/** The files of Bluedock: {@code lib} for the class path, and the built-in {@code bundles}. */
record Distribution(Path folder) {
  private static final Logger LOG = System.getLogger(Distribution.class.getName());

  /** The one that this launcher's jar is in. */
  static Distribution own() throws IOException {
    try {
      Path jar = Path.of(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      return new Distribution(jar.resolve("../..").normalize());
    } catch (URISyntaxException e) {
      throw new IOException("cannot tell where Bluedock is installed: " + e.getMessage(), e);
    }
  }

  /** The built-in bundles, less those removed, with the installed ones over them. */
  Collection<BundleJar> bundles(BundleStore store, Installed installed) throws IOException {
    Map<String, BundleJar> byName = new TreeMap<>();
    for (Path file : jars("bundles")) {
      read(file).ifPresent(jar -> byName.put(jar.name(), jar));
    }
    byName.keySet().removeAll(installed.removed());
    for (String file : installed.jars().values()) {
      read(store.jar(file)).ifPresent(jar -> byName.put(jar.name(), jar));
    }
    return byName.values();
  }

  /**
   * The packages of the libraries on the class path. These load native code, which a JVM does only
   * once, so they cannot be bundles.
   */
  String libraryExports() throws IOException {
    List<String> exports = new ArrayList<>();
    for (Path file : jars("lib")) {
      if (String.valueOf(file.getFileName()).startsWith("org.apache.felix.framework")) {
        continue;
      }
      try (JarFile jar = new JarFile(file.toFile(), false)) {
        Optional.ofNullable(jar.getManifest())
            .map(Manifest::getMainAttributes)
            .map(headers -> headers.getValue(Constants.EXPORT_PACKAGE))
            .ifPresent(exports::add);
      }
    }
    return String.join(",", exports);
  }

  private static Optional<BundleJar> read(Path file) {
    try {
      return Optional.of(BundleJar.read(file));
    } catch (IOException e) {
      String why = Files.exists(file) ? e.getMessage() : "it is gone; install its bundle again";
      LOG.log(Level.WARNING, "left out " + file + ": " + why);
      return Optional.empty();
    }
  }

  private List<Path> jars(String name) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(name))) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    }
  }
}
