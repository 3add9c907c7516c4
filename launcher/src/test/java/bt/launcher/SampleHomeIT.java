package bt.launcher;

import static bt.launcher.SampleHome.CAR;
import static bt.launcher.SampleHome.SENSOR;
import static org.assertj.core.api.Assertions.assertThat;

import bt.deploy.store.BundleStore;
import bt.launcher.Shell.Job;
import bt.launcher.vendor.Vendor;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every later release must pass this with the sample as it is. A new format gets a new sample. */
class SampleHomeIT {
  @Test
  void everyStoredFileOfTheFirstReleaseStillCounts(@TempDir Path root) throws Exception {
    try (Shell shell = new Shell(root)) {
      SampleHome.copyTo(shell.home);
      Job stack = shell.settledStack();

      assertThat(shell.ask("status", "--json")).contains("\"user\":\"owner\"", "\"name\":\"客厅\"");
      assertThat(shell.ask("dump")).contains("switched to the user bob");
      assertThat(shell.ask("devices", "--json"))
          .contains(
              "\"name\":\"Sensor\",\"class\":\"0x000000\",\"bonded\":true",
              "\"policies\":{\"*\":\"ALLOWED\"}")
          .contains(
              "\"name\":\"Car\",\"class\":\"0x240420\",\"bonded\":true",
              "\"bonds\":[\"CLASSIC\",\"LE\"]")
          .contains("\"alias\":\"旧车\"", "\"policies\":{\"avrcp-target\":\"FORBIDDEN\"}");
      assertThat(shell.ask("remote", CAR, "lyric-offset")).isEqualTo("-120\n");
      assertThat(shell.ask("bundles", "--json"))
          .contains("\"sample.vendor\",\"version\":\"2.0.0\",\"state\":\"ACTIVE\"");
      assertThat(shell.ask("rollback", "sample.vendor")).contains("to 1.0.0");
      assertThat(
              shell.call("install", Vendor.jar(root.resolve("unsigned.jar"), "vendor", "1")).err())
          .contains("signed");
      assertThat(shell.ask("gatt", "read", SENSOR, "2a19")).contains("%");

      // The car has the key of the user who paired last.
      shell.ask("user", "bob");
      assertThat(shell.ask("status", "--json")).contains("\"name\":\"Den\"");
      assertThat(shell.ask("connect", "Bob's car")).contains("a2dp-source");
      assertThat(shell.ask("audio", "--json"))
          .contains("\"preference\":{\"codec\":\"sbc\",\"rate\":48000}");
      assertThat(shell.call("remote", CAR, "volume", 50).err()).contains("no-absolute-volume");
      assertThat(stack.err()).doesNotContain("damaged", "warning", "pairing code");
    }
  }

  /** The release wrote these records, for {@code bt install} with the name and with the jar. */
  @ParameterizedTest
  @ValueSource(strings = {"spp-by-name", "spp-as-copy"})
  void theSerialPortProfileOfTheFirstReleaseGetsItsProtocol(String sample, @TempDir Path root)
      throws Exception {
    try (Shell shell = new Shell(root)) {
      BundleStore store = new BundleStore(shell.home);
      store.stage(Path.of("../cnf/release/0.1.0/bt.profile.spp.jar"), 1 << 20);
      Path record = Path.of(getClass().getResource("installed-0.1/" + sample).toURI());
      Files.copy(record, store.jar("installed"));
      Job stack = shell.patientStack("--transport", "virtual:alone");

      assertThat(stack.err()).contains("installed bt.protocol.rfcomm").doesNotContain("WARNING");
      assertThat(shell.ask("bundles"))
          .containsPattern("bt.profile.spp +ACTIVE +installed +(?!0\\.1\\.0)\\d")
          .containsPattern("bt.protocol.rfcomm +ACTIVE +installed");
      assertThat(shell.ask("status", "--json")).contains("\"spp\",\"state\":\"RUNNING\"");
      assertThat(store.read().entries()).containsOnlyKeys("bt.profile.spp", "bt.protocol.rfcomm");
      assertThat(shell.call("uninstall", "bt.protocol.rfcomm").err())
          .endsWith("uninstall what needs it first: bt.profile.spp\n");
    }
  }
}
