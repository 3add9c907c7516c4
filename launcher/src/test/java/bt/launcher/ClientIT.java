package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.launcher.vendor.Vendor;
import bt.testkit.Await;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A vendor's commands, in a running stack ({@code inside}) and in the user's process. */
class ClientIT {
  private static Shell shell;
  private static Job stack;

  @BeforeAll
  static void start(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    shell.home = root.resolve("too long for a socket 家 ".repeat(5).strip());
    stack = shell.stack();
    Vendor.jar(shell.folder.resolve("插件.jar"), "vendor", "1");
    shell.out("install", "插件.jar");
  }

  @AfterAll
  static void stop() {
    shell.close();
  }

  @AfterEach
  void nothingIsLeftBehind() {
    assertThat(shell.temp).isEmptyDirectory();
  }

  @Test
  void aStandaloneCommandRunsInTheUsersProcess() throws IOException {
    assertThat(shell.out("inside", "pid")).isEqualTo(stack.process().pid() + "\n");
    Job alone = shell.start("alone", "pid");
    assertThat(alone.result()).isEqualTo(new Result(0, alone.process().pid() + "\n", ""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"inside", "alone"})
  void inputAndTheWorkingFolderReachTheCommand(String command) throws IOException {
    byte[] bytes = new byte[300_000];
    new Random(1).nextBytes(bytes);
    Job job = shell.start(command, "save", command + " 歌");
    try (OutputStream input = job.process().getOutputStream()) {
      input.write(bytes);
    }
    assertThat(job.result()).isEqualTo(new Result(0, "", ""));
    assertThat(shell.folder.resolve(command + " 歌")).hasBinaryContent(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"inside", "alone"})
  void aSignalLetsTheCommandFinish(String command) throws IOException {
    Job job = shell.start(command, "wait");
    Await.until("it waits", () -> !job.out().isEmpty());
    assertThat(job.stop()).isEqualTo(new Result(0, "waiting\nfinished\n", ""));
  }

  @Test
  void aClosedPipeEndsAStreamQuietly() throws Exception {
    Process process = shell.start(shell.builder("inside", "flood"));
    try (InputStream output = process.getInputStream()) {
      assertThat(output.readNBytes(4)).asString(UTF_8).isEqualTo("more");
    }
    assertThat(process.getErrorStream()).isEmpty();
    assertThat(process.waitFor()).isZero();
  }

  @Test
  void aFullDiskIsAFailure() throws Exception {
    File full = new File("/dev/full");
    assumeTrue(full.exists());
    Process process = shell.start(shell.builder("bundles").redirectOutput(full));
    assertThat(process.getErrorStream()).asString(UTF_8).startsWith("bt: cannot write the output");
    assertThat(process.waitFor()).isOne();
  }

  @Test
  void aSecondStackIsRefusedTheHome() throws IOException {
    Result second = shell.run("run");
    assertThat(second.status()).isOne();
    assertThat(second.err()).hasLineCount(1).contains("(pid " + stack.process().pid() + ")");
  }

  @Test
  void onlyTheOwnerCanReachTheStack() throws IOException {
    Map<Path, String> expected =
        Map.of(shell.home, "rwx------", new Home(shell.home).socket(), "rw-------");
    for (var entry : expected.entrySet()) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(entry.getKey())))
          .isEqualTo(entry.getValue());
    }
  }

  @Test
  void anUpdateWhoseComponentThrowsIsPutBack() throws IOException {
    Vendor.jar(shell.folder.resolve("bad.jar"), "vendor", "2", "Service-Component: broken.xml");
    assertThat(shell.run("install", "bad.jar"))
        .isEqualTo(
            new Result(
                1,
                "",
                "bt: cannot install vendor: its component broken threw"
                    + " java.lang.IllegalStateException: no licence\n"));
    assertThat(shell.out("bundles", "--json"))
        .contains("{\"name\":\"vendor\",\"version\":\"1.0.0\",\"state\":\"ACTIVE\"")
        .doesNotContain("RESOLVED", "INSTALLED", "bt.testkit");
    assertThat(stack.err()).doesNotContain("Vendor.java");
  }

  @Test
  void whatTheCommandLineNeedsCannotBeUninstalled() throws IOException {
    for (String name :
        List.of("bt.deploy", "org.apache.felix.scr", "org.apache.felix.configadmin")) {
      assertThat(shell.run("uninstall", name).err()).contains("the command line itself needs it");
    }
  }
}
