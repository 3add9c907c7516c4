package bt.itest.harness;

import java.nio.file.Path;

/** Where the build has put things. */
public final class Checkout {
  public static final Path ROOT = Path.of(System.getProperty("bt.root"));
  static final Path TARGET = ROOT.resolve("itest/target");

  private Checkout() {}

  /** The jar of one of this module's direct dependencies. */
  static Path dependency(String artifactId) {
    return TARGET.resolve("bundles").resolve(artifactId + ".jar");
  }
}
