package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.manage.ProfileUpdate.Outcome;
import bt.api.profile.Profile;
import bt.api.profile.RunningProfile;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.launcher.vendor.Jar;
import bt.testkit.Await;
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

  /** Offers a profile that counts its updates. */
  public static final class Counting implements BundleActivator, RunningProfile, Restorable {
    @Kept int updates;

    @Override
    public void start(BundleContext context) {
      Profile profile = lent -> lent.keep("count", new Counting());
      context.registerService(
          Profile.class,
          profile,
          FrameworkUtil.asDictionary(
              Map.of("bt.profile.name", "horn", "bt.profile.bearer", "CLASSIC")));
    }

    @Override
    public void stop(BundleContext context) {}

    @Override
    public void restored() {
      updates++;
    }

    @Override
    public Map<String, Object> dump() {
      return Map.of("updates", updates, "onClassPath", FrameworkUtil.getBundle(getClass()) == null);
    }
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
    Path jar = horn(Broken.class, "horn.jar");
    Adapter sound;
    try (VirtualStack stack = startWith(jar)) {
      assertThatThrownBy(() -> stack.adapter("car"))
          .isInstanceOf(AssertionError.class)
          .hasMessageContainingAll("horn failed on car", "no licence");
      sound = stack.adapter("phone", "profiles=");
      assertThatThrownBy(() -> stack.adapter("phone")).hasMessageContaining("a name of its own");
      assertThat(sound.status().state()).isEqualTo(AdapterState.ON);
    }
    assertThat(sound.status().state()).isEqualTo(AdapterState.OFF);
  }

  @Test
  void anUpdateToAJarRunsItsOwnClassesAndOneThatFailsIsUndone() throws IOException {
    Path sound = horn(Counting.class, "sound.jar");
    try (VirtualStack stack = startWith(sound)) {
      Adapter car = stack.adapter("car");
      assertThat(dumpOfHorn(car)).isEqualTo(Map.of("updates", 0, "onClassPath", true));

      assertThat(stack.update(sound)).isEqualTo(Map.of("horn", Outcome.HANDED_OVER));
      assertThatThrownBy(() -> stack.update(horn(Broken.class, "broken.jar")))
          .hasMessageContaining("no licence");

      assertThat(dumpOfHorn(car)).isEqualTo(Map.of("updates", 1, "onClassPath", false));
    }
  }

  private static Object dumpOfHorn(Adapter adapter) {
    return ((Map<?, ?>) Await.result(adapter.dump()).get("profiles")).get("horn");
  }

  private Path horn(Class<?> activator, String file) throws IOException {
    return Jar.bundle("horn", "1")
        .with(activator)
        .header("Bundle-Activator", activator.getName())
        .write(root.resolve(file));
  }

  private static VirtualStack startWith(Path jar) throws IOException {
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
    return VirtualStack.start(Stream.concat(stackJars, Stream.of(jar)).toArray(Path[]::new));
  }
}
