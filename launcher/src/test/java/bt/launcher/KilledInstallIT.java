package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.vendor.Jar;
import com.sun.jdi.VirtualMachine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * SIGKILL before each thing that an install does to the disk or the framework, one after another.
 */
class KilledInstallIT {
  private static final String FELIX = "org.apache.felix.framework.";
  private static final String[] NO_CAR = {"--transport", "virtual:alone"};

  @Test
  void theNextStartHasTheOldSetOrTheNewSetWhole(@TempDir Path root) throws Exception {
    List<String> outcomes = new ArrayList<>();
    try (Shell shell = new Shell(root);
        Debugger debugger = new Debugger()) {
      shell.javaOption(debugger.javaOption());
      Future<VirtualMachine> jvm = debugger.accept();
      Job stack = shell.patientStack(NO_CAR);
      // Two, so that each later install has an oldest pair of jars to delete.
      shell.ask(install(shell, 1));
      shell.ask(install(shell, 2));
      int version = 2;
      for (int step = 1; ; step++) {
        breakAtEveryStep(jvm.get());
        Object[] command = install(shell, version + 1);
        Future<?> install = CompletableFuture.runAsync(() -> tryTo(shell, command));
        Optional<String> heldAt = Debugger.runTo(jvm.get(), step, "bt-deploy", install);
        if (heldAt.isEmpty()) {
          break;
        }
        assertThat(stack.process().destroyForcibly().onExit().join().exitValue())
            .isEqualTo(128 + 9);
        install.get();

        jvm = debugger.accept();
        stack = shell.patientStack(NO_CAR);
        int found = versionOfBoth(shell);
        assertThat(found).isBetween(version, version + 1);
        assertThat(stack.err()).doesNotContain("WARNING", "ERROR");
        assertThat(shell.home.resolve("bundles").toFile().list())
            .as("two pairs and the record")
            .hasSize(5);
        outcomes.add(heldAt.get() + (found == version ? ":old" : ":new"));
        version = found;
      }
      assertThat(versionOfBoth(shell)).isEqualTo(version + 1);
    }
    assertThat(String.join(" ", outcomes))
        .contains(
            "move:old",
            "installBundle:old",
            "start:old",
            "write:old",
            "uninstall:new",
            "delete:new")
        .doesNotContainPattern(":new.*:old");
  }

  private static void breakAtEveryStep(VirtualMachine jvm) {
    Debugger.breakAt(jvm, "java.nio.file.Files", "write", 3);
    Debugger.breakAt(jvm, "java.nio.file.Files", "move", 3);
    Debugger.breakAt(jvm, "java.nio.file.Files", "delete", 1);
    Debugger.breakAt(jvm, FELIX + "BundleContextImpl", "installBundle", 2);
    Debugger.breakAt(jvm, FELIX + "BundleImpl", "start", 1);
    Debugger.breakAt(jvm, FELIX + "BundleImpl", "uninstall", 0);
  }

  /** Neither works with another version of the other. */
  private static Object[] install(Shell shell, int version) throws IOException {
    return new Object[] {
      "install",
      Jar.bundle("pair.library", "" + version)
          .header("Export-Package", "pair;version=" + version)
          .write(shell.folder.resolve("library.jar")),
      Jar.bundle("pair.user", "" + version)
          .header("Import-Package", "pair;version=\"[%1$d,%1$d]\"".formatted(version))
          .write(shell.folder.resolve("user.jar"))
    };
  }

  private static void tryTo(Shell shell, Object[] command) {
    try {
      shell.ask(command);
    } catch (UncheckedIOException e) {
      assertThat(e).hasMessageContaining("the stack went away");
    }
  }

  private static int versionOfBoth(Shell shell) {
    String bundles = shell.ask("bundles");
    List<Integer> versions =
        Pattern.compile("pair\\.\\w+ +ACTIVE +installed +(\\d+)")
            .matcher(bundles)
            .results()
            .map(found -> Integer.parseInt(found.group(1)))
            .toList();
    assertThat(versions).as(bundles).hasSize(2).containsOnly(versions.get(0));
    return versions.get(0);
  }
}
