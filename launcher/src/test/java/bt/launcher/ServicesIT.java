package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.Right;
import bt.launcher.Shell.Job;
import bt.launcher.vendor.Jar;
import bt.launcher.vendor.Panel;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The settings service as a vendor's bundle has it, and the command that follows the events. */
class ServicesIT {
  private static Shell shell;

  @BeforeAll
  static void open(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    shell.patientStack();
    shell.ask(
        "install",
        Jar.bundle("panel", "1").activatedBy(Panel.class).write(root.resolve("panel.jar")));
  }

  @AfterAll
  static void close() {
    shell.close();
  }

  @Test
  void aBundleChangesSettingsAsTheCommandDoes() {
    shell.ask("panel", "set", "NAME", "Hall");
    shell.ask("panel", "bobs", "name", "Den");
    shell.ask("panel", "set", "snoop", "hci.btsnoop");
    assertThat(shell.ask("status")).contains("Hall");
    assertThat(shell.home.resolve("bt.conf"))
        .content()
        .contains(
            "\nname = Hall", "user.bob.name = Den", shell.home.resolve("hci.btsnoop").toString());
    assertThat(shell.call("panel", "set", "battery.level", "101").err()).contains("at most 100");
    assertThat(shell.call("panel", "set", "profiles", "gat").err())
        .contains("did you mean 'gatt'?");

    shell.ask("panel", "unset", "name");
    assertThat(shell.ask("panel", "get", "name")).contains("value=Optional[Bluedock]");
  }

  @Test
  void eachSettingSaysWhatItTakes() {
    assertThat(shell.ask("panel", "get", "audio.devices.max"))
        .contains(
            "defaultValue=Optional[5]", "type=INTEGER", "Range[min=1, max=7]", "right=ADMINISTER");
    assertThat(shell.ask("panel", "get", "scan.mode"))
        .contains("options=[none, connectable, discoverable]");
    assertThat(shell.ask("panel", "get", "transport")).contains("type=TEXT", "right=INSTALL");
  }

  @Test
  void aBundleGainsNoRightByActingForAnother() {
    shell.ask("config", "set", "pairing.pin", "4711");
    assertThat(shell.ask("panel", "list")).contains("4711");
    try {
      deny("install");
      assertRefused("install", "set", "rights.bundles.install", "panel");
      assertRefused("install", "unset", "rights.bundles.install");
      shell.ask("panel", "set", "reconnect", "false");

      deny("administer");
      assertRefused("administer", "set", "reconnect", "true");
      assertRefused("administer", "bobs", "reconnect", "true");
      assertRefused("administer", "get", "pairing.pin");
      assertThat(shell.ask("panel", "list")).contains("pairing.pin").doesNotContain("4711");

      deny("use");
      assertRefused("use", "list");
      assertThat(shell.ask("config", "get", "reconnect")).isEqualTo("false\n");
    } finally {
      for (Right right : Right.values()) {
        shell.ask("config", "unset", "rights.bundles." + right);
      }
    }
  }

  @Test
  void eventsGoOnAfterAnUpdateOfTheCore() throws IOException {
    Job events = shell.start("events");
    Await.until("it listens", Duration.ofMinutes(1), () -> !events.err().isEmpty());
    shell.ask("install", "--force", "bt.core");
    shell.ask("config", "set", "class", "0x000104");
    Await.until("the change is heard", () -> events.out().contains(" settings"));
    assertThat(events.out()).contains("from=OFF to=BLE_TURNING_ON");
    assertThat(events.stop().status()).isZero();
  }

  private static void deny(String right) {
    shell.ask("config", "set", "rights.bundles." + right, "nobody");
  }

  private static void assertRefused(String right, String... words) {
    Shell.Result result = shell.call(Stream.concat(Stream.of("panel"), Stream.of(words)).toArray());
    assertThat(result.status()).isOne();
    assertThat(result.err()).endsWith("lacks the right to " + right + "\n");
  }
}
