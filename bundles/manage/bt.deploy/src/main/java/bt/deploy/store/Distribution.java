package bt.deploy.store;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The bundles that Bluedock ships, by symbolic name. Optional ones run only once installed. */
public record Distribution(Map<String, BundleJar> builtIn, Map<String, BundleJar> optional) {
  /** The framework property that names the distribution's folder. */
  public static final String FOLDER = "bt.deploy.distribution";

  /** What a framework that our launcher did not start has. */
  public static final Distribution NONE = new Distribution(Map.of(), Map.of());

  private static final Logger LOG = System.getLogger(Distribution.class.getName());

  public static Distribution read(Path folder) throws IOException {
    return new Distribution(
        bundles(folder.resolve("bundles")), bundles(folder.resolve("optional")));
  }

  public Optional<BundleJar> find(String name) {
    return Optional.ofNullable(builtIn.getOrDefault(name, optional.get(name)));
  }

  /** The jars in a folder, if it is there. */
  public static List<Path> jars(Path folder) throws IOException {
    return files(folder, ".*\\.jar");
  }

  /** The same for any files whose names match a pattern, in the order of their names. */
  public static List<Path> files(Path folder, String names) throws IOException {
    try (Stream<Path> files = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
      return files
          .filter(file -> String.valueOf(file.getFileName()).matches(names))
          .sorted()
          .toList();
    }
  }

  private static Map<String, BundleJar> bundles(Path folder) throws IOException {
    Map<String, BundleJar> byName = new TreeMap<>();
    for (Path file : jars(folder)) {
      try {
        BundleJar jar = BundleJar.read(file);
        byName.put(jar.name(), jar);
      } catch (IOException e) {
        LOG.log(Level.WARNING, "left out " + file + ": " + e.getMessage());
      }
    }
    return byName;
  }
}
