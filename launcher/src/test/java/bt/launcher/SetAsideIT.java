package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.launcher.vendor.Jar;
import bt.launcher.vendor.Trouble;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bundles that were fine when they were installed, and are not at a later start. */
class SetAsideIT {
  private Shell shell;
  private Path calm;

  @BeforeEach
  void open(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    shell.javaOption("-Dbt.deploy.timeout=3000");
    calm = Files.createFile(Files.createDirectory(shell.home).resolve("calm"));
  }

  @AfterEach
  void close() {
    shell.close();
  }

  private void install(Jar jar) throws IOException {
    shell.ask("install", jar.write(shell.folder.resolve("next.jar")));
  }

  private void installTrouble(String where, String what) throws IOException {
    install(Trouble.in(Jar.bundle(where + "." + what, "2"), where, what));
  }

  private void restartInTrouble(Job stack) throws IOException {
    stack.stop();
    Files.delete(calm);
  }

  @Test
  void thoseThatThrowOrHangMakeWayInTheSameStart() throws IOException {
    Job stack = shell.patientStack();
    install(Jar.bundle("activator.throws", "1"));
    installTrouble("activator", "throws");
    installTrouble("component", "throws");
    installTrouble("activator", "hangs");
    install(Jar.bundle("innocent", "1"));
    restartInTrouble(stack);

    assertThat(shell.patientStack().err())
        .contains(
            "set aside the installed activator.throws: its activator threw",
            "set aside the installed component.throws: its component trouble threw",
            "set aside the installed activator.hangs: it did not start within 3 s");
    String bundles = shell.ask("bundles");
    assertThat(bundles)
        .containsPattern("innocent +ACTIVE")
        .containsPattern("activator.throws +ACTIVE +installed +1.0.0");

    Files.createFile(calm);
    Matcher kept = Pattern.compile("activator.hangs +SET_ASIDE .* file: (.*)").matcher(bundles);
    assertThat(kept.find()).as(bundles).isTrue();
    shell.ask("install", kept.group(1));
    assertThat(shell.ask("bundles"))
        .containsPattern("activator.hangs +ACTIVE")
        .doesNotContainPattern("activator.hangs +SET_ASIDE");
  }

  @Test
  void thoseThatEndTheProcessAreLeftOutOfTheNextStart() throws IOException {
    Job stack = shell.patientStack();
    installTrouble("activator", "halts");
    installTrouble("profile", "exits");
    install(Jar.bundle("innocent", "1"));
    restartInTrouble(stack);

    assertThat(shell.run("run").status()).isEqualTo(8);
    assertThat(shell.run("status").err()).contains("no stack is running");
    Result second = shell.run("run");
    assertThat(second.status()).isEqualTo(7);
    assertThat(second.err())
        .contains("set aside the installed activator.halts", "profile.exits called System.exit");
    assertThat(shell.patientStack().err()).contains("set aside the installed profile.exits");
    assertThat(shell.ask("bundles")).containsPattern("innocent +ACTIVE");
  }

  @Test
  void aCrashWhileTheAdapterComesOnHasToHappenTwice() throws IOException {
    Job stack = shell.patientStack();
    installTrouble("profile", "halts");
    restartInTrouble(stack);
    assertThat(shell.run("run").status()).isEqualTo(8);
    assertThat(shell.run("run").status()).isEqualTo(8);
    assertThat(shell.patientStack().err()).contains("set aside the installed profile.halts");
  }

  @Test
  void anUpgradeOfBluedockLosesNothing() throws Exception {
    Path dist = shell.useCopyOfDistribution();
    shipVersion(dist, "1");
    Job stack = shell.patientStack();
    install(Jar.bundle("overtaken", "1.5"));
    install(Jar.bundle("ahead", "3"));
    install(Jar.bundle("stranded", "1").header("Import-Package", "shipped;version=\"[1,2)\""));
    install(Jar.bundle("library", "3").header("Export-Package", "shipped;version=1"));
    shell.ask("install", "needy");
    stack.stop();

    shipVersion(dist, "2");
    stack = shell.patientStack();
    assertThat(stack.err())
        .contains(
            "set aside the installed needed: its activator's class is missing",
            "set aside the installed needy: it needs the package needed",
            "overtaken 2.0.0 takes the place of the installed 1.5.0",
            "set aside the installed library: the built-in user cannot run with it",
            "set aside the installed stranded: it needs the package shipped 1.0.0");
    assertThat(shell.ask("bundles"))
        .containsPattern("ahead +ACTIVE +installed +3.0.0")
        .containsPattern("user +ACTIVE");

    shell.ask("rollback", "overtaken");
    stack.stop();
    shell.patientStack();
    assertThat(shell.ask("bundles"))
        .containsPattern("overtaken +ACTIVE +installed +1.5.0 +previous: 2.0.0");
  }

  private static void shipVersion(Path dist, String version) throws IOException {
    Path bundles = dist.resolve("bundles");
    for (String name : List.of("overtaken", "ahead")) {
      Jar.bundle(name, version).write(bundles.resolve(name + ".jar"));
    }
    // The second version of an optional bundle needs another, which does not start.
    Jar needy = Jar.bundle("needy", version);
    (version.equals("1") ? needy : needy.header("Import-Package", "needed"))
        .write(dist.resolve("optional/needy.jar"));
    Jar.bundle("needed", version)
        .header("Export-Package", "needed")
        .header("Bundle-Activator", "needed.Absent")
        .write(dist.resolve("optional/needed.jar"));
    String shipped = "shipped;version=" + version;
    Jar.bundle("library", version)
        .header("Export-Package", shipped)
        .write(bundles.resolve("library.jar"));
    Jar.bundle("user", version)
        .header("Import-Package", shipped)
        .write(bundles.resolve("user.jar"));
  }
}
