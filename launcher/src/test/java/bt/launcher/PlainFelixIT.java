package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.deploy.store.Distribution;
import bt.launcher.Shell.Job;
import bt.testkit.Await;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Felix's own launcher and shell, given the commands that docs/install.md gives. */
class PlainFelixIT {
  private static final Pattern COMMAND = Pattern.compile("(?m)^g! (.*)");

  @Test
  void theBundlesResolveAndAnAdapterComesOn(@TempDir Path root) throws IOException {
    try (Shell shell = new Shell(root)) {
      Path felix = Shell.DIST.resolveSibling("felix");
      Path bundles = Files.createDirectory(shell.folder.resolve("bundle"));
      for (Path folder :
          List.of(
              felix,
              Shell.DIST.resolve("bundles"),
              Shell.DIST.resolve("optional"),
              Shell.DIST.resolve("lib"))) {
        for (Path jar : Distribution.jars(folder)) {
          if (!jar.getFileName().toString().matches("launcher.jar|.*felix.(main|framework).jar")) {
            Files.copy(jar, bundles.resolve(jar.getFileName()));
          }
        }
      }
      shell.script = Path.of(System.getProperty("java.home"), "bin/java");
      shell.environment.put("LC_ALL", "C.UTF-8");
      Job gogo =
          shell.start(
              "-XX:TieredStopAtLevel=1",
              "-Dfelix.auto.deploy.action=install,start",
              "-jar",
              felix.resolve("org.apache.felix.main.jar").toString());
      Writer keys = gogo.process().outputWriter();
      List<String> commands =
          COMMAND
              .matcher(Files.readString(Path.of("../docs/install.md")))
              .results()
              .map(line -> line.group(1))
              .toList();
      List<String> queries =
          commands.stream()
              .filter(command -> command.contains("$adapter") || command.startsWith("adapter ="))
              .toList();

      // Gogo is among the bundles, so it can prompt before the others have started.
      typeUntil(gogo, keys, List.of("echo state ((bundle 0) state)"), "state 32");
      typeUntil(
          gogo,
          keys,
          commands.stream()
              .filter(command -> !queries.contains(command))
              .map(PlainFelixIT::patient)
              .toList(),
          "");
      typeUntil(gogo, keys, queries, "(?m)\\bON$");

      List<String> listed = gogo.out().lines().filter(line -> line.matches(" *\\d+\\|.*")).toList();
      assertThat(listed)
          .hasSize(Distribution.jars(bundles).size() + 1)
          .allMatch(line -> line.contains("|Active"));
      keys.append("stop 0\n").flush();
      assertThat(gogo.result().status()).isZero();
    }
  }

  /** Adds time limits for a busy machine to the adapter's settings. */
  private static String patient(String command) {
    return command.replace(
        "[transport=", "[timeout.ble.turning.on=60000 timeout.turning.on=60000 transport=");
  }

  /** Types the commands again and again, until the output has the pattern. */
  private static void typeUntil(Job gogo, Writer keys, List<String> commands, String pattern)
      throws IOException {
    long end = System.nanoTime() + Duration.ofMinutes(1).toNanos();
    do {
      assertThat(System.nanoTime() - end).as("%s%s", gogo.out(), gogo.err()).isNegative();
      String mark = "mark" + System.nanoTime();
      keys.append(String.join("\n", commands)).append("\n'" + mark + "' toUpperCase\n").flush();
      Await.until(
          "Gogo answers",
          Duration.ofMinutes(1),
          () -> gogo.out().contains(mark.toUpperCase(Locale.ROOT)));
    } while (!Pattern.compile(pattern).matcher(gogo.out()).find());
  }
}
