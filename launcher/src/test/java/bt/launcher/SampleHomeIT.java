package bt.launcher;

import static bt.launcher.SampleHome.CAR;
import static bt.launcher.SampleHome.SENSOR;
import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.vendor.Vendor;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
}
