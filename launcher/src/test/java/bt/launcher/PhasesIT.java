package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.deploy.store.BundleJar;
import bt.deploy.store.Distribution;
import bt.deploy.store.Phase;
import bt.launcher.Shell.Job;
import bt.launcher.vendor.Jar;
import bt.launcher.vendor.Latecomer;
import bt.launcher.vendor.Trouble;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PhasesIT {
  private static Jar bundle(String name) throws IOException {
    return Jar.bundle(name, "1").activatedBy(Latecomer.class);
  }

  private static String offering(String service) {
    return "osgi.service;objectClass:List<String>=\"java.lang.Runnable," + service + "\"";
  }

  @Test
  void bundlesStartInTheirPhasesAndAreTimed(@TempDir Path root) throws IOException {
    try (Shell shell = new Shell(root)) {
      Job stack = shell.patientStack();
      for (Jar jar :
          List.of(
              bundle("a.application").header("Bluedock-Phase", "soon"),
              bundle("b.profile")
                  .header("Provide-Capability", offering("bt.api.profile.Profile"))
                  .header("Dawdle", "300"),
              bundle("c.transport")
                  .header("Provide-Capability", offering("bt.hci.transport.Transport")),
              Trouble.in(Jar.bundle("e.grumpy", "1"), "listener", "throws"),
              bundle("d.early").header("Bluedock-Phase", "Platform"))) {
        shell.ask("install", jar.write(shell.folder.resolve("next.jar")));
      }
      assertThat(stack.stop().err()).contains("b.profile starts at level 3 of 5");

      shell.javaOption("-Dbt.boot.slow=300");
      String log = shell.patientStack().stop().err();

      assertThat(log)
          .containsSubsequence(
              "a.application starts in the applications phase, as its Bluedock-Phase is 'soon'",
              "d.early starts at level 1 of 1",
              "c.transport starts at level 2 of 2",
              "b.profile starts at level 3 of 3",
              "WARNING b.profile is slow: it took",
              "a.application starts at level 4 of 4",
              "a.application stops",
              "b.profile stops",
              "c.transport stops",
              "d.early stops");
      assertThat(log)
          .contains("WARNING e.grumpy failed: java.lang.IllegalStateException: no licence");
      Matcher timings =
          Pattern.compile(
                  "INFO booted in (\\d+) ms: framework \\d+, platform \\d+, core \\d+, profiles (\\d+), applications \\d+")
              .matcher(log);
      assertThat(timings.find()).as(log).isTrue();
      assertThat(Integer.parseInt(timings.group(2)))
          .isBetween(300, Integer.parseInt(timings.group(1)));
    }
  }

  @Test
  void theShippedBundlesHaveTheirPhases() throws IOException {
    Map<String, BundleJar> shipped = Distribution.read(Shell.DIST).builtIn();
    Map.of(
            Phase.PLATFORM, List.of("org.apache.felix.scr", "com.google.gson", "bt.api", "bt.hci"),
            Phase.CORE, List.of("bt.core", "bt.radio", "bt.transport.linux"),
            Phase.PROFILES, List.of("bt.profile.a2dp", "bt.profile.gatt", "bt.codec.sbc"),
            Phase.APPLICATIONS, List.of("bt.media", "bt.lyrics", "bt.deploy"))
        .forEach(
            (phase, names) ->
                assertThat(names).allMatch(name -> Phase.of(shipped.get(name)) == phase));
  }

  @Test
  void aBuiltInBundleThatFailsIsNamedAndTheRestGoOn(@TempDir Path root) throws Exception {
    try (Shell shell = new Shell(root)) {
      Path dist = shell.useCopyOfDistribution();
      Trouble.in(Jar.bundle("broken", "1"), "activator", "throws")
          .header("Bluedock-Phase", "core")
          .write(dist.resolve("bundles/broken.jar"));

      assertThat(shell.patientStack().err())
          .contains("broken did not start in the core phase: its activator threw");
    }
  }
}
