package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrepareIT {
  private static final String FROM_ARCHIVE = "bt.console.Dispatcher source: shared objects file";

  @Test
  void aMovedDistributionRunsInSilenceAndIsPreparedAgainInPlace(@TempDir Path root)
      throws Exception {
    try (Shell shell = new Shell(root)) {
      Path loaded = root.resolve("loaded");
      shell.javaOption("-Xlog:class+load:file=" + loaded);
      Shell.Result version = shell.run("--version");
      assertThat(loaded).as("after the build").content().contains(FROM_ARCHIVE);

      Path dist = shell.useCopyOfDistribution();
      assertThat(shell.run("--version")).isEqualTo(version);
      assertThat(loaded).content().doesNotContain(FROM_ARCHIVE);

      shell.script = dist.resolve("bin/bt-prepare");
      assertThat(shell.run()).isEqualTo(new Shell.Result(0, "", ""));
      assertThat(dist.resolve("cache").toFile().list())
          .containsExactlyInAnyOrder("classes.jsa", "java");
      shell.script = dist.resolve("bin/bt");
      assertThat(shell.run("--version")).isEqualTo(version);
      assertThat(loaded).content().contains(FROM_ARCHIVE);
    }
  }
}
