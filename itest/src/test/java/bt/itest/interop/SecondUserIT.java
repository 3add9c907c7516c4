package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Job;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Root runs the stack, and the system's user {@code nobody} tries it with more and more rights. */
@Tag("interop")
class SecondUserIT {
  private static final String PIN = "47110815";

  @RegisterExtension final Bench bench = new Bench();

  private Path home;

  @Test
  void aSecondUserCanDoWhatTheyAreGrantedAndNoMore() throws IOException {
    Job stack = startStack();

    // The socket is closed.
    assertShutOut("cannot reach the stack in " + home);

    // It is open, for somebody else.
    asOwner("config", "set", "rights.use", "daemon");
    assertThat(asOwnerJob("run").status()).as("a second stack, which must not close it").isOne();
    assertShutOut("user nobody has no rights on this stack");
    for (String secret : filesWith(PIN)) {
      assertThat(asNobody("cat", secret).status()).as("reading %s", secret).isOne();
    }

    asOwner("config", "set", "rights.use", "daemon,@nogroup");
    mayUseAndNoMore();

    asOwner("config", "set", "rights.administer", "nobody");
    bt("off", "--reason", "lunch").succeed();
    assertThat(asOwner("dump")).contains("user nobody: lunch");
    assertRefused("lacks the right to install", "config", "set", "snoop", "out/capture");
    assertRefused("lacks the right to install", "config", "set", "rights.install", "nobody");

    Job events = bt("events");
    events.err().await("listening for events");
    asOwner("config", "unset", "rights.use");
    Await.until("the events end with the right", Bench.PATIENCE, () -> !events.isAlive());
    asOwner("config", "unset", "rights.administer");
    assertRefused("cannot reach the stack", "status");

    assertThat(bench.file("out")).isEmptyDirectory();
    stack.close();
    stack.succeed();
  }

  private void mayUseAndNoMore() throws IOException {
    assertThat(bt("status", "--json").succeed()).contains("\"wanted\":true");
    assertThat(bt("config", "list").succeed())
        .contains("pairing.pin = (hidden)")
        .doesNotContain(PIN);
    assertRefused("user nobody lacks the right to administer", "off");
    assertRefused("user nobody lacks the right to administer", "config", "set", "name", "Mine");
    assertRefused("will not open 'out/song.wav'", "record", "out/song.wav");
    assertRefused("will not open 'home/bt.conf'", "play", "home/bt.conf");
    assertRefused("user nobody lacks the right to install", "install", "bt.profile.spp");

    // This one runs in their own process, with their own access to files.
    Files.writeString(bench.file("song.lrc"), "[00:01.00]Open the gate\n");
    setMode(bench.file("song.lrc"), "rw-r--r--");
    assertThat(bt("lyrics", "song.lrc").succeed()).contains("Open the gate");
  }

  private void assertShutOut(String why) {
    assertRefused(why, "off");
    assertRefused(why, "play", "home/bt.conf");
    assertRefused(why, "config", "set", "snoop", "out/capture");
    assertThat(asOwner("status", "--json")).contains("\"wanted\":true");
  }

  private void assertRefused(String why, String... arguments) {
    Job job = bt(arguments);
    assertThat(job.status()).as("status of %s", List.of(arguments)).isOne();
    assertThat(job.out().text()).isEmpty();
    assertThat(job.err().text()).hasLineCount(1).startsWith("bt: ").contains(why);
  }

  /** The checkout may lie where nobody cannot go, so both run a copy of the distribution. */
  private Job startStack() throws IOException {
    bench
        .start("cp", "-R", System.getProperty("bt.root") + "/launcher/target/dist", "dist")
        .succeed();
    bench.start("chmod", "-R", "a+rX", ".").succeed();
    setMode(Files.createDirectory(bench.file("out")), "rwx------");
    home = bench.file("home");
    asOwner("config", "set", "pairing.pin", PIN);
    setMode(home, "rwx--x--x");
    // As after an install.
    setMode(Files.createDirectory(home.resolve("bundles")), "rwx------");
    Job stack = asOwnerJob("run");
    stack.err().await("using the virtual radio");
    return stack;
  }

  private List<String> filesWith(String text) {
    List<String> files =
        bench.start("grep", "-rl", "--devices=skip", text, "home").succeed().lines().toList();
    assertThat(files).contains("home/bt.conf").anyMatch(file -> file.startsWith("home/run/"));
    return files;
  }

  private static void setMode(Path file, String mode) throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
  }

  private String asOwner(String... arguments) {
    return asOwnerJob(arguments).succeed();
  }

  private Job asOwnerJob(String... arguments) {
    return bench.start(command(arguments));
  }

  private Job bt(String... arguments) {
    return asNobody(command(arguments));
  }

  private Job asNobody(String... command) {
    return bench.start(
        joined(List.of("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"), command));
  }

  private String[] command(String... arguments) {
    return joined(
        List.of(bench.file("dist/bin/bt").toString(), "--home", home.toString()), arguments);
  }

  private static String[] joined(List<String> start, String... rest) {
    return Stream.concat(start.stream(), Stream.of(rest)).toArray(String[]::new);
  }
}
