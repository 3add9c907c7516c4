package bt.itest.interop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;

/** Builds another version of a shipped bundle. */
public final class Rebuild {
  private static final Path BUNDLES = Bench.CHECKOUT.resolve("launcher/target/dist/bundles");

  private Rebuild() {}

  /** The distribution's jar of a bundle. */
  public static Path shipped(String bundle) {
    return BUNDLES.resolve(bundle + ".jar");
  }

  /**
   * Writes the bundle with one class compiled from changed source.
   *
   * @param bundle a module at the top of the checkout
   * @param type the class's path, without an extension
   */
  public static void changing(String bundle, String type, String before, String after, Path jar)
      throws IOException {
    String text =
        Files.readString(Bench.CHECKOUT.resolve(bundle + "/src/main/java/" + type + ".java"));
    assertThat(text).containsOnlyOnce(before);
    Path folder = Files.createTempDirectory(jar.getParent(), "rebuild");
    Path source = folder.resolve(type + ".java");
    Files.createDirectories(source.getParent());
    Files.writeString(source, text.replace(before, after));
    String classPath = shipped("bt.api") + File.pathSeparator + shipped(bundle);
    int status =
        javax.tools.ToolProvider.getSystemJavaCompiler()
            .run(null, null, null, "--release", "17", "-cp", classPath, source.toString());
    assertThat(status).as("the compiler's status").isZero();
    Files.copy(shipped(bundle), jar);
    try (FileSystem entries = FileSystems.newFileSystem(jar)) {
      Files.write(
          entries.getPath(type + ".class"), Files.readAllBytes(folder.resolve(type + ".class")));
    }
  }
}
