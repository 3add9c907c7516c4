package bt.launcher;

import static bt.launcher.SampleHome.CAR;
import static bt.launcher.SampleHome.SENSOR;
import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.vendor.Vendor;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A home in which one file of each kind has lost its end, and bt.conf has slips of the pen. */
class DamagedHomeIT {
  private static final String BONDS = "store/default/02-BD-41-3B-A8-2D/";
  private static final List<String> RENAMED =
      List.of(
          BONDS + "02-BD-11-11-4D-58.properties",
          BONDS + "adapter.properties",
          "store/default/manager.properties",
          "lyric-offsets");

  @Test
  void theStackStartsWithWhatIsSoundAndKeepsWhatIsNot(@TempDir Path root) throws Exception {
    try (Shell shell = new Shell(root)) {
      Path home = shell.home;
      SampleHome.copyTo(home);
      Map<Path, byte[]> kept = new HashMap<>();
      for (String name : RENAMED) {
        kept.put(home.resolve(name + ".damaged-1"), cut(home.resolve(name)));
      }
      kept.put(home.resolve("bundles/damaged-1/installed"), cut(home.resolve("bundles/installed")));
      kept.put(home.resolve("trust/signers"), cut(home.resolve("trust/signers")));

      String slips = "NMAE = Car\nUser.Bob.Profiles = GATT, a2dp-sorce\nName: “客厅”\n";
      Files.writeString(
          home.resolve("bt.conf"),
          (slips + Shell.PATIENCE).replace("\n", "\r\n"),
          StandardCharsets.UTF_16);

      Job stack = shell.settledStack();
      assertThat(shell.ask("status", "--json")).contains("\"name\":\"客厅\"");
      assertThat(stack.err())
          .contains("line 1: unknown setting 'nmae'; did you mean 'name'?")
          .contains("no profile 'a2dp-sorce' is installed; did you mean 'a2dp-source'?");
      assertThat(shell.ask("devices")).contains(CAR).doesNotContain(SENSOR);
      assertThat(shell.ask("bundles")).containsPattern("sample.vendor +ACTIVE");
      assertThat(
              shell.call("install", Vendor.jar(root.resolve("unsigned.jar"), "vendor", "1")).err())
          .contains("signers is damaged");
      shell.ask("pair", "--le", SENSOR);
      shell.ask("remote", CAR, "lyric-offset", 5);

      kept.forEach((file, bytes) -> assertThat(file).hasBinaryContent(bytes));
      RENAMED.forEach(name -> assertThat(stack.err()).contains(name + " is damaged"));
      assertThat(stack.err()).contains("installed is damaged");
    }
  }

  private static byte[] cut(Path file) throws IOException {
    byte[] rest = Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - 3);
    Files.write(file, rest);
    return rest;
  }
}
