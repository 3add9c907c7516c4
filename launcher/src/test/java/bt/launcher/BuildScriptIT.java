package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The script at the top of the checkout, with a stand-in for Maven. */
class BuildScriptIT {
  private static final String MAVEN =
      """
      #!/bin/sh
      echo built >>builds
      echo "Maven's chatter"
      [ ! -f broken ] || exit 1
      mkdir -p launcher/target/dist/bin
      printf '#!/bin/sh\\nprintf "[%%s]" "$@"\\n' >launcher/target/dist/bin/bt
      chmod +x launcher/target/dist/bin/bt
      """;

  private Shell shell;
  private Path checkout;

  @BeforeEach
  void checkOut(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    checkout = root.resolve("a checkout");
    for (String file :
        List.of("pom.xml", "bnd.bnd", "cnf/build.bnd", "bt.hci/pom.xml", "launcher/pom.xml")) {
      write(file);
    }
    write("bundles/a/src/main/A.java");
    Files.copy(Path.of("../bt"), checkout.resolve("bt"), StandardCopyOption.COPY_ATTRIBUTES);
    shell.script = Files.createSymbolicLink(root.resolve("link"), checkout.resolve("bt"));
    Path tools = Files.createDirectory(root.resolve("tools"));
    Files.writeString(tools.resolve("mvn"), MAVEN).toFile().setExecutable(true);
    shell.environment.put("PATH", tools + ":" + System.getenv("PATH"));
    shell.environment.put("JAVA_HOME", System.getProperty("java.home"));
  }

  @AfterEach
  void close() {
    shell.close();
  }

  private Path write(String file) throws IOException {
    Files.createDirectories(checkout.resolve(file).getParent());
    return Files.writeString(checkout.resolve(file), "");
  }

  private void edit(String file) throws IOException {
    Files.setLastModifiedTime(write(file), FileTime.from(Instant.now().plusSeconds(60)));
  }

  @Test
  void buildsOnceForSeveralCallersAndAgainOnlyForASource() throws IOException {
    List<Job> jobs = List.of(shell.start("a b", ""), shell.start("a b", ""));
    for (Job job : jobs) {
      assertThat(job.result().out()).isEqualTo("[a b][]");
    }
    edit("bundles/a/src/test/ATest.java");
    edit("bundles/a/target/classes/pom.xml");
    assertThat(shell.run("x")).isEqualTo(new Result(0, "[x]", ""));
    assertThat(checkout.resolve("builds")).hasContent("built");
    edit("bundles/a/src/main/target/A.java");
    assertThat(shell.run("x").err()).contains("Maven's chatter");
  }

  @Test
  void aFailedBuildRunsNothingAndIsTriedAgain() throws IOException {
    Path broken = write("broken");
    Result failed = shell.run("x");
    assertThat(failed.status()).isOne();
    assertThat(failed.err()).contains("bt: the build failed");
    Files.delete(broken);
    assertThat(shell.out("x")).isEqualTo("[x]");
  }

  @Test
  void aMissingJavaIsNamed() throws IOException {
    shell.environment.put("JAVA_HOME", checkout.toString());
    assertThat(shell.run("x").err()).hasLineCount(1).contains("install JDK 17");
    shell.script = Shell.DIST.resolve("bin/bt");
    assertThat(shell.run("x").err()).hasLineCount(1).contains("install Java 17");
  }
}
