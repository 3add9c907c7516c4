package bt.kit;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The jars of a distribution that a project compiles against and tests in. */
final class StackJars {
  /**
   * What a test on the virtual radio has no use for, and would have to give sockets or native code.
   */
  private static final Pattern LEFT_OUT =
      Pattern.compile("bt\\.(console|deploy|demo|kit|transport\\..*|chip\\..*)\\.jar");

  private StackJars() {}

  /** Each jar, by its path in the project. */
  static Map<String, Path> of(Path distribution) throws IOException {
    Path testkit = distribution.resolve("kit/bt.testkit.jar");
    if (!Files.isRegularFile(testkit)) {
      throw new IOException(testkit + " is missing; build or unpack Bluedock again");
    }
    Map<String, Path> jars = new TreeMap<>(Map.of("bluedock/bt.testkit.jar", testkit));
    add(distribution.resolve("bundles"), "*.jar", jars);
    // A protocol runs only if a profile uses it.
    add(distribution.resolve("optional"), "bt.protocol.*.jar", jars);
    return jars;
  }

  private static void add(Path folder, String glob, Map<String, Path> jars) throws IOException {
    if (!Files.isDirectory(folder)) {
      return;
    }
    try (DirectoryStream<Path> bundles = Files.newDirectoryStream(folder, glob)) {
      for (Path jar : bundles) {
        String name = String.valueOf(jar.getFileName());
        if (!LEFT_OUT.matcher(name).matches()) {
          jars.put("bluedock/bundles/" + name, jar);
        }
      }
    }
  }
}
