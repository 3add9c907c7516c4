package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.launcher.vendor.Caller;
import bt.launcher.vendor.Jar;
import bt.testkit.Await;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What release 0.1.0 generated and built, on the present stack. See {@code cnf/release}. */
class ReleasedBundlesIT {
  private static final Path RELEASE = Path.of("../cnf/release/0.1.0").toAbsolutePath();
  private static final Path HORN = RELEASE.resolve("car-horn.jar");
  private static final Path FUEL = RELEASE.resolve("fuel-level.jar");
  private static final String A2DP = "bt.profile.a2dp";

  // 'bt new' chose these two.
  private static final int HORN_PSM = 0xA805;
  private static final String LEVEL = "2975d930-2364-4f99-96d9-e33dfbfe17f7";

  @Test
  void generatedBundlesAnswerAPeerAndHandOver(@TempDir Path root, @TempDir Path peerRoot)
      throws IOException {
    try (Shell device = new Shell(root);
        Shell peer = new Shell(peerRoot)) {
      Path radio = device.temp.resolve("air");
      device.start("radio", "unix:" + radio);
      Await.until("the radio listens", () -> Files.exists(radio));
      device.patientStack("--transport", "unix:" + radio);
      peer.patientStack("--transport", "unix:" + radio);
      device.ask("install", HORN, FUEL);
      peer.ask(
          "install",
          HORN,
          Jar.bundle("caller", "1")
              .activatedBy(Caller.class)
              .write(peer.folder.resolve("caller.jar")));
      String address = VendorKitIT.find("\"address\":\"(.{17})\"", device.ask("status", "--json"));
      device.ask("pairable", 600);

      keepsItsSubscriber(device, peer, address);
      keepsItsChannel(device, peer, address);
    }
  }

  private static void keepsItsSubscriber(Shell device, Shell peer, String address)
      throws IOException {
    Job subscriber = peer.start("gatt", "subscribe", address, LEVEL, "--json");
    Await.until("the peer has subscribed", () -> subscriber.err().contains("subscribed"));
    peer.ask("gatt", "write", address, LEVEL, "01");
    Await.until("it is notified", () -> subscriber.out().contains("\"value\":\"01\""));

    assertThat(outcomes(device.ask("install", "--force", "--json", "bt.profile.gatt")))
        .containsEntry("gatt", "HANDED_OVER");
    peer.ask("gatt", "write", address, LEVEL, "02");
    Await.until(
        "it is notified by the new GATT", () -> subscriber.out().contains("\"value\":\"02\""));

    // The peer hears Service Changed, and subscribes again by itself.
    device.ask("install", "--force", FUEL);
    Await.until(
        "it is notified by the new service",
        () ->
            peer.call("gatt", "write", address, LEVEL, "03").status() == 0
                && subscriber.out().contains("\"value\":\"03\""));
  }

  private static void keepsItsChannel(Shell device, Shell peer, String address) {
    assertThat(peer.ask("car-horn-send", address, "grüße")).isEqualTo("GRÜSSE\n");
    assertThat(peer.ask("say", address, HORN_PSM, "before")).isEqualTo("BEFORE\n");

    assertThat(outcomes(device.ask("install", "--force", "--seamless", "--json", HORN)))
        .isEqualTo(Map.of("car-horn", "HANDED_OVER"));

    assertThat(peer.ask("say", address, HORN_PSM, "after")).isEqualTo("AFTER\n");
  }

  /**
   * By their README's words: with the {@code bluedock/} of a project that the later release has
   * made.
   */
  @Test
  void generatedProjectsMoveToThisReleaseAndPassTheirTests(@TempDir Path root) throws Exception {
    try (Shell shell = new Shell(root)) {
      shell.out("new", "profile", "Other", "other");
      Path folder = Files.createDirectory(shell.folder.resolve("projects"));
      ProcessBuilder unpack =
          new ProcessBuilder("tar", "-xzf", RELEASE.resolve("projects.tar.gz").toString());
      assertThat(shell.start(unpack.directory(folder.toFile())).waitFor()).isZero();
      for (String project : new String[] {"car-horn", "fuel-level"}) {
        Files.createSymbolicLink(
            folder.resolve(project + "/bluedock"), Path.of("../../other/bluedock"));
      }
      // One Maven builds both.
      Files.writeString(
          folder.resolve("pom.xml"),
          """
          <project>
            <modelVersion>4.0.0</modelVersion>
            <groupId>both</groupId><artifactId>both</artifactId><version>1</version>
            <packaging>pom</packaging>
            <modules><module>car-horn</module><module>fuel-level</module></modules>
          </project>
          """);

      Job build = VendorKitIT.build(shell, "projects");

      Await.until("Maven ends", VendorKitIT.BUILD_LIMIT, () -> !build.process().isAlive());
      assertThat(build.out())
          .containsPattern("Tests run: 2, Failures: 0, Errors: 0, Skipped: 0.*CarHornProfileTest")
          .containsPattern("Tests run: 2, Failures: 0, Errors: 0, Skipped: 0.*FuelLevelServiceTest")
          .contains("BUILD SUCCESS");
    }
  }

  @Test
  void theReleasedA2dpPlaysAndItsUpdateReconnectsUnlessSeamless(@TempDir Path root)
      throws IOException {
    try (Shell shell = new Shell(root)) {
      Drive drive = new Drive(shell);
      shell.ask("install", "--force", RELEASE.resolve(A2DP + ".jar"));
      drive.awaitConnected();
      drive.play();
      long heard = drive.heard();

      Result refused = shell.call("install", "--seamless", A2DP);

      assertThat(refused.status()).isOne();
      // The car runs in the same stack, so either adapter may be the first to refuse.
      assertThat(refused.err())
          .hasLineCount(1)
          .containsPattern("a2dp-(source|sink) would be reconnected");
      assertThat(shell.ask("bundles")).containsPattern(A2DP + " +ACTIVE +installed +0\\.1\\.0");
      drive.assertPlaysOn(heard);

      assertThat(outcomes(shell.ask("install", "--json", A2DP)))
          .containsEntry("a2dp-source", "RECONNECTED")
          .containsEntry("a2dp-sink", "RECONNECTED");

      assertThat(shell.ask("bundles")).containsPattern(A2DP + " +ACTIVE +built-in");
      drive.awaitConnected();
      drive.play();
      drive.assertPlaysOn(0);
    }
  }

  /** The outcome of each profile, by its name. */
  private static Map<String, String> outcomes(String report) {
    return JsonParser.parseString(report)
        .getAsJsonObject()
        .getAsJsonArray("profiles")
        .asList()
        .stream()
        .map(JsonElement::getAsJsonObject)
        .collect(
            Collectors.toMap(
                profile -> profile.get("name").getAsString(),
                profile -> profile.get("outcome").getAsString()));
  }
}
