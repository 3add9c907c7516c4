package bt.launcher;

import bt.deploy.store.Distribution;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.osgi.framework.Constants;

/** The class path: the folder {@code lib} of a distribution. */
record Libraries(Path distribution) {
  /** Those that this launcher's jar is among. */
  static Libraries own() throws IOException {
    try {
      Path jar = Path.of(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      return new Libraries(jar.resolve("../..").normalize());
    } catch (URISyntaxException e) {
      throw new IOException("cannot tell where Bluedock is installed: " + e.getMessage(), e);
    }
  }

  /**
   * Their packages. They load native code, which a JVM does only once, so they cannot be bundles.
   */
  String exports() throws IOException {
    List<String> exports = new ArrayList<>();
    for (Path file : Distribution.jars(distribution.resolve("lib"))) {
      // The launcher's copies of bt.api's packages would hide those of the bundle.
      if (String.valueOf(file.getFileName()).matches("(launcher|org.apache.felix.framework).*")) {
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
}
