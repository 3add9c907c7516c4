package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What a vendor does: {@code bt new}, {@code mvn verify}, {@code bt install}, and a try from
 * another device.
 */
class VendorKitIT {
  static final Duration BUILD_LIMIT = Duration.ofMinutes(5);

  @Test
  void bothKindsOfProjectBuildInstallAndAnswerAPeer(@TempDir Path root, @TempDir Path peerRoot)
      throws IOException {
    try (Shell device = new Shell(root);
        Shell peer = new Shell(peerRoot)) {
      assertThat(device.out("new", "profile", "Car Horn", "horn"))
          .isEqualTo("made the profile car-horn (bundle com.example.carhorn) in horn\n");
      Job hornBuild = build(device, "horn");
      device.out("new", "gatt-service", "com.acme.FuelLevel", "projects/fuel");
      Job fuelBuild = build(device, "projects/fuel");
      awaitPassed(hornBuild);
      awaitPassed(fuelBuild);

      Path radio = device.temp.resolve("air");
      device.start("radio", "unix:" + radio);
      Await.until("the radio listens", () -> Files.exists(radio));
      device.patientStack("--transport", "unix:" + radio);
      peer.patientStack("--transport", "unix:" + radio);
      Path horn = device.folder.resolve("horn/target/car-horn.jar");
      device.ask("install", horn, "projects/fuel/target/fuel-level.jar");
      peer.ask("install", horn);
      String address = find("\"address\":\"(.{17})\"", device.ask("status", "--json"));
      String level =
          find(
              "gatt read ADDR (\\S+)",
              Files.readString(device.folder.resolve("projects/fuel/README.md")));
      device.ask("pairable", 600);

      assertThat(peer.ask("gatt", "read", address, level, "--json")).contains("\"value\":\"00\"");
      peer.ask("gatt", "write", address, level, "2a");
      assertThat(peer.ask("gatt", "read", address, level, "--json")).contains("\"value\":\"2a\"");

      assertThat(peer.ask("car-horn-send", address, "grüße")).isEqualTo("GRÜSSE\n");
      device.ask("install", "--force", horn);
      assertThat(peer.ask("car-horn-send", address, "again")).isEqualTo("AGAIN\n");
      device.ask("uninstall", "com.example.carhorn");
      assertThat(peer.call("car-horn-send", address, "gone"))
          .isEqualTo(new Result(1, "", "bt: " + address + " has no car-horn profile\n"));
    }
  }

  @Test
  void aBuiltInProfileKeepsItsName(@TempDir Path root) throws IOException {
    try (Shell shell = new Shell(root)) {
      assertThat(shell.run("new", "profile", "GATT", "mine"))
          .isEqualTo(
              new Result(
                  2,
                  "",
                  "bt: Bluedock has a profile named gatt, so choose another name; see 'bt new --help'\n"));
      assertThat(shell.folder).isEmptyDirectory();
    }
  }

  static Job build(Shell shell, String project) throws IOException {
    Path log = Files.createTempFile(shell.temp, "mvn", ".log");
    ProcessBuilder maven =
        new ProcessBuilder("mvn", "-B", "-ntp", "verify")
            .directory(shell.folder.resolve(project).toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    maven.environment().put("LC_ALL", "C.UTF-8");
    // Only for speed: these runs are too short to repay the optimising compiler.
    maven
        .environment()
        .put(
            "JAVA_TOOL_OPTIONS",
            (Objects.toString(System.getenv("JAVA_TOOL_OPTIONS"), "") + " -XX:TieredStopAtLevel=1")
                .strip());
    // The build that runs this test names its own folder there.
    maven.environment().keySet().removeAll(List.of("MAVEN_PROJECTBASEDIR", "MAVEN_BASEDIR"));
    return new Job(shell.start(maven), log, log);
  }

  private static void awaitPassed(Job build) {
    Await.until("Maven ends", BUILD_LIMIT, () -> !build.process().isAlive());
    assertThat(build.out())
        .contains("Tests run: 3, Failures: 0, Errors: 0, Skipped: 0", "BUILD SUCCESS");
  }

  static String find(String pattern, String text) {
    Matcher found = Pattern.compile(pattern).matcher(text);
    assertThat(found.find()).as("%s in %s", pattern, text).isTrue();
    return found.group(1);
  }
}
