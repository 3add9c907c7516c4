package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.harness.Checkout;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Job;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a new user does first, with the archive and with a clone. */
@Tag("interop")
class DistributionIT {
  private static final String LAST_WORDS = "ON → TURNING_OFF → BLE_ON → BLE_TURNING_OFF → OFF";

  @RegisterExtension final Bench bench = new Bench();

  /** They share a test so as to run side by side. The clone has what is committed. */
  @Test
  void theDemoRunsFromTheArchiveAndFromAClone() throws IOException {
    sh("git clone -q \"file://$1\" clone", Checkout.ROOT.toAbsolutePath()).succeed();
    Job fromClone = sh("cd clone && ./bt --home ../clone-home demo", "");

    sh(
            """
            chmod 755 . && mkdir -m 755 'my programs' && mkdir -m 700 own && chown nobody own
            tar -xzf "$1"/launcher/target/bluedock-*.tar.gz -C 'my programs' --strip-components=1
            chmod -R a-w 'my programs' && ln -s 'my programs/bin/bt' link
            """,
            Checkout.ROOT)
        .succeed();
    Job fromArchive =
        sh(
            "cd own && exec setpriv --reuid=nobody --regid=nogroup --clear-groups --reset-env env JAVA_HOME=\"$1\" ../link demo",
            newestJava());

    assertThat(fromArchive.succeed()).contains("▶ 一路灯火陪我回家", LAST_WORDS);
    assertThat(fromArchive.err().text()).isEmpty();
    assertThat(Files.getOwner(bench.file("own/demo-out/car.wav")).getName()).isEqualTo("nobody");
    bench
        .capture(bench.file("own/demo-out/demo.btsnoop"))
        .assertWellFormed("btsdp", "btavdtp", "rtp", "sbc", "btavrcp");
    assertWhole(bench.file("my programs"));

    assertThat(fromClone.succeed()).contains("▶ 一路灯火陪我回家", LAST_WORDS);
    assertThat(sh("git -C clone status --porcelain", "").succeed()).isEmpty();
  }

  private static void assertWhole(Path dist) throws IOException {
    assertThat(
            Stream.of(
                "README.md",
                "docs/install.md",
                "bin/bt-jlink",
                "kit/bt.testkit.jar",
                "optional/bt.profile.spp.jar",
                "optional/bt.protocol.rfcomm.jar",
                "share/systemd/bluedock.service"))
        .allSatisfy(file -> assertThat(dist.resolve(file)).isNotEmptyFile());
    try (Stream<Path> files = Files.walk(dist)) {
      assertThat(Files.readString(dist.resolve("licenses/README.md")))
          .as("every jar of others has its licence")
          .contains(
              files
                  .filter(
                      file -> file.getFileName().toString().matches("(?!bt\\.|launcher).*\\.jar"))
                  .map(file -> dist.relativize(file).toString())
                  .toList());
    }
  }

  /** Of those that are installed; the build's own, if there is no other. */
  private static Path newestJava() throws IOException {
    Path own = Path.of(System.getProperty("java.home"));
    try (Stream<Path> installed = Files.list(own.getParent())) {
      return installed
          .filter(home -> Files.exists(home.resolve("release")))
          .max(Comparator.comparing(DistributionIT::versionOf))
          .orElse(own);
    }
  }

  private static int versionOf(Path javaHome) {
    try {
      Matcher version =
          Pattern.compile("JAVA_VERSION=\"(\\d+)")
              .matcher(Files.readString(javaHome.resolve("release")));
      return version.find() ? Integer.parseInt(version.group(1)) : 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Job sh(String script, Object argument) {
    return bench.start("sh", "-ec", script, "sh", argument.toString());
  }
}
