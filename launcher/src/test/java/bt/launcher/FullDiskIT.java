package bt.launcher;

import static bt.launcher.SampleHome.CAR;
import static bt.launcher.SampleHome.SENSOR;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.launcher.vendor.Vendor;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A home on a small file system of its own. Mounting that takes root. */
@Tag("interop")
class FullDiskIT {
  private static final String CAUSE = "No space left on device";

  private Shell shell;

  @BeforeEach
  void mount(@TempDir Path root) throws Exception {
    shell = new Shell(root);
    system(
        "mount",
        "-t",
        "tmpfs",
        "-o",
        "size=16m",
        "tmpfs",
        Files.createDirectory(shell.home).toString());
  }

  @AfterEach
  void unmount() throws Exception {
    shell.close();
    system("umount", shell.home.toString());
  }

  @Test
  void eachWriteFailsByItsCauseLosesNothingAndWorksOnceThereIsRoom() throws IOException {
    Job stack = shell.patientStack();
    shell.ask("pair", CAR);
    shell.ask("disconnect", CAR);
    shell.ask("config", "set", "name", "Before");
    shell.ask("remote", CAR, "lyric-offset", 1);
    shell.ask("uninstall", "bt.kit");
    List<List<Object>> changes =
        List.of(
            List.of("config", "set", "name", "After"),
            List.of("alias", CAR, "Mine"),
            List.of("pair", "--le", SENSOR),
            List.of("remote", CAR, "lyric-offset", 2),
            List.of("install", Vendor.jar(shell.folder.resolve("vendor.jar"), "vendor", "1")),
            List.of("uninstall", "bt.gatt.services"),
            List.of("off"));

    Path filler = fill();
    Map<Path, String> before = storedFiles();
    for (List<Object> change : changes) {
      Result refused = shell.call(change.toArray());
      assertThat(refused.status()).as("%s", change).isOne();
      assertThat(refused.err()).as("%s", change).hasLineCount(1).contains(CAUSE);
    }
    assertThat(storedFiles()).isEqualTo(before);
    assertThat(shell.ask("devices", "--json")).containsOnlyOnce("\"bonded\":true");

    Files.delete(filler);
    shell.ask("on");
    changes.forEach(change -> shell.ask(change.toArray()));
    stack.process().destroyForcibly().onExit().join();

    shell.settledStack();
    assertThat(shell.ask("config", "get", "name")).isEqualTo("After\n");
    assertThat(shell.ask("devices", "--json"))
        .contains(CAR, SENSOR, "Mine")
        .doesNotContain("\"bonded\":false");
    assertThat(shell.ask("remote", CAR, "lyric-offset")).isEqualTo("2\n");
    assertThat(shell.ask("bundles"))
        .contains("vendor")
        .doesNotContain("bt.kit", "bt.gatt.services");
  }

  private Path fill() {
    Path filler = shell.home.resolve("filler");
    // A write that was under way frees a page as it replaces its file.
    Await.until(
        "the disk stays full",
        () -> {
          assertThatThrownBy(
                  () ->
                      Files.write(
                          filler,
                          new byte[16 << 20],
                          StandardOpenOption.CREATE,
                          StandardOpenOption.APPEND))
              .hasMessage(CAUSE);
          return shell.call("alias", CAR, "Probe").status() != 0
              && shell.home.toFile().getUsableSpace() == 0;
        });
    return filler;
  }

  /** Drafts come and go while the stack tries to write. */
  private Map<Path, String> storedFiles() throws IOException {
    Map<Path, String> contents = new HashMap<>();
    for (String name :
        List.of(
            "bt.conf",
            "lyric-offsets",
            "bundles/installed",
            "store/default/manager.properties",
            "store/default/02-BD-41-3B-A8-2D/02-BD-90-7D-EC-AA.properties")) {
      contents.put(Path.of(name), Files.readString(shell.home.resolve(name)));
    }
    return contents;
  }

  private static void system(String... command) throws Exception {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
