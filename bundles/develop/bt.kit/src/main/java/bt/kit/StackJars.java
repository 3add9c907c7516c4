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
    try (DirectoryStream<Path> bundles =
        Files.newDirectoryStream(distribution.resolve("bundles"), "*.jar")) {
      for (Path jar : bundles) {
        String name = String.valueOf(jar.getFileName());
        if (!LEFT_OUT.matcher(name).matches()) {
          jars.put("bluedock/bundles/" + name, jar);
        }
      }
    }
    return jars;
  }
}
