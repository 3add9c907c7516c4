package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.profile.Profile;
import bt.launcher.vendor.Jar;
import bt.testkit.VirtualStack;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;

/**
 * What a vendor's test is told of a bundle that does not work. {@link VendorKitIT} runs those that
 * do.
 */
class VirtualStackIT {
  @TempDir Path root;

  /** Offers a profile that cannot start. */
  public static final class Broken implements BundleActivator {
    @Override
    public void start(BundleContext context) {
      Profile profile =
          lent -> {
            throw new IllegalStateException("no licence");
          };
      context.registerService(
          Profile.class,
          profile,
          FrameworkUtil.asDictionary(
              Map.of("bt.profile.name", "horn", "bt.profile.bearer", "CLASSIC")));
    }

    @Override
    public void stop(BundleContext context) {}
  }

  @Test
  void anImportThatTheStackLacksFailsThoughTheClassPathHasIt() throws IOException {
    Path jar =
        Jar.bundle("horn", "1")
            .header("Import-Package", "org.assertj.core.api")
            .write(root.resolve("horn.jar"));

    assertThatIOException()
        .isThrownBy(() -> VirtualStack.start(jar))
        .withMessageContainingAll("cannot start " + jar, "org.assertj.core.api");
  }

  @Test
  void classesWithoutAManifestAreRefused() {
    assertThatIOException()
        .isThrownBy(() -> VirtualStack.start(root))
        .withMessageStartingWith(root + " has neither jars nor a manifest");
  }

  @Test
  void aProfileThatThrowsFailsTheTestWithItsReason() throws IOException {
    Path jar =
        Jar.bundle("horn", "1")
            .with(Broken.class)
            .header("Bundle-Activator", Broken.class.getName())
            .write(root.resolve("horn.jar"));
    Stream<Path> stackJars =
        Stream.of(
                "org.osgi.util.function",
                "org.osgi.util.promise",
                "org.osgi.service.component",
                "org.osgi.service.log",
                "org.apache.felix.configadmin",
                "org.apache.felix.scr",
                "picocli",
                "bt.api",
                "bt.hci",
                "bt.core",
                "bt.radio")
            .map(Shell::builtIn);

    Adapter sound;
    try (VirtualStack stack =
        VirtualStack.start(Stream.concat(stackJars, Stream.of(jar)).toArray(Path[]::new))) {
      assertThatThrownBy(() -> stack.adapter("car"))
          .isInstanceOf(AssertionError.class)
          .hasMessageContainingAll("horn failed on car", "no licence");
      sound = stack.adapter("phone", "profiles=");
      assertThatThrownBy(() -> stack.adapter("phone")).hasMessageContaining("a name of its own");
      assertThat(sound.status().state()).isEqualTo(AdapterState.ON);
    }
    assertThat(sound.status().state()).isEqualTo(AdapterState.OFF);
  }
}
