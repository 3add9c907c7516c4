package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.file.Folders;
import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.launcher.vendor.Vendor;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a home keeps from one run to the next. */
class HomeIT {
  private Shell shell;

  @BeforeEach
  void open(@TempDir Path root) throws IOException {
    shell = new Shell(root);
  }

  @AfterEach
  void close() {
    shell.close();
  }

  @Test
  void withoutAStackNothingIsMade() throws IOException {
    assertThat(shell.out("run", "--help")).contains("--transport");
    assertThat(shell.run("status"))
        .isEqualTo(
            new Result(
                1, "", "bt: no stack is running in " + shell.home + "; start one with 'bt run'\n"));
    assertThat(shell.run("stauts").status()).isEqualTo(2);
    assertThat(shell.home).doesNotExist();
    assertThat(shell.temp).isEmptyDirectory();
  }

  @Test
  void installsAndRemovalsSurviveAKill() throws IOException {
    Job stack = shell.stack();
    Path jar = Vendor.jar(shell.folder.resolve("vendor.jar"), "vendor", "1");
    shell.out("install", "vendor.jar");
    shell.out("uninstall", "bt.lyrics");
    Files.delete(jar);
    Job waiting = shell.start("inside", "wait");
    Await.until("it waits", () -> !waiting.out().isEmpty());
    stack.process().destroyForcibly().onExit().join();
    assertThat(waiting.result().err()).startsWith("bt: the stack went away");

    assertThat(new Home(shell.home).socket()).exists();
    assertThat(shell.out("--help")).contains("A vendor's command.").doesNotContain("  lyrics ");
    Job again = shell.stack();
    assertThat(shell.out("bundles")).contains("vendor").doesNotContain("bt.lyrics");
    assertThat(again.stop().status()).isZero();
    assertThat(new Home(shell.home).socket()).doesNotExist();
  }

  @Test
  void anInstalledConsoleThatDoesNotWorkIsLeftOut() throws IOException {
    Job stack = shell.stack();
    Vendor.jar(shell.folder.resolve("console.jar"), "bt.console", "9");
    assertThat(shell.out("install", "console.jar")).contains("next start");
    stack.stop();
    Job again = shell.stack();
    assertThat(shell.out("bundles")).containsPattern("bt.console +SET_ASIDE +installed +9.0.0");
    assertThat(again.err()).contains("set aside the installed bt.console");
  }

  @Test
  void aStackOutlivesTheRebuildOfItsDistribution() throws Exception {
    Path copy = shell.folder.resolve("dist");
    assertThat(
            new ProcessBuilder("cp", "-R", Shell.DIST.toString(), copy.toString())
                .start()
                .waitFor())
        .isZero();
    Path built = shell.script;
    shell.script = Files.createSymbolicLink(shell.folder.resolve("bt"), Path.of("dist/bin/bt"));
    Job stack = shell.stack();
    Folders.delete(copy);
    shell.script = built;
    Vendor.jar(shell.folder.resolve("vendor.jar"), "vendor", "1");
    shell.out("install", "vendor.jar");
    assertThat(shell.out("inside", "pid")).isEqualTo(stack.process().pid() + "\n");
    assertThat(stack.stop().status()).isZero();
  }

  @Test
  void aHomeThatIsAFileIsRefused() throws IOException {
    Files.createFile(shell.home);
    Result result = shell.run("run");
    assertThat(result.status()).isOne();
    assertThat(result.err()).hasLineCount(1).endsWith("give another --home\n");
  }
}
