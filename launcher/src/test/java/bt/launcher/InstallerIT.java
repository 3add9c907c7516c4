package bt.launcher;

import static bt.launcher.SampleHome.CAR;
import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.launcher.vendor.FrontEnd;
import bt.launcher.vendor.Jar;
import bt.launcher.vendor.Pinger;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** What an install says that peers saw, against what the simulated car did see, and who may ask. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class InstallerIT {
  private static final String RECONNECTED = "{\"name\":\"%s\",\"outcome\":\"RECONNECTED\"";

  private static Shell shell;
  private static Job events;

  @BeforeAll
  static void connect(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    new Drive(shell);
    events = shell.start("events", "--json");
    Path front = write(Jar.bundle("front", "1").activatedBy(FrontEnd.class));
    Await.until(
        "events are read",
        Duration.ofMinutes(1),
        () -> {
          shell.ask("install", "--force", front);
          return events.out().contains("\"name\":\"front\",\"change\":\"UPDATED\"");
        });
    shell.ask("install", write(Pinger.peer()));
    shell.ask("front", "profiles", "a2dp-sink,avrcp-controller,pinged");
    Await.until("the car listens", () -> atCar("pings") == 0);
  }

  @AfterAll
  static void stop() {
    shell.close();
  }

  @Test
  @Order(1)
  void aNewProfileIsStartedAndItsUpdateHandedOver() throws IOException {
    assertThat(shell.ask("install", "--seamless", write(Pinger.sharing(Pinger.Pings.class, "1"))))
        .isEqualTo("installed pinger 1.0.0\npinger: started\n");
    shell.ask("connect", CAR);
    assertPingsGoOn(1);

    Path next = write(Pinger.sharing(Pinger.Pings.class, "2"));
    assertThat(shell.ask("install", "--seamless", "--json", next))
        .isEqualTo(
            """
            {"bundles":[{"name":"pinger","change":"UPDATED","from":"1.0.0","to":"2.0.0"}],\
            "profiles":[{"name":"pinger","outcome":"HANDED_OVER"}],"unreached":[]}
            """);
    assertThat(shell.ask("rollback", "--seamless", "pinger"))
        .isEqualTo("rolled back pinger from 2.0.0 to 1.0.0\npinger: handed over\n");
    assertPingsGoOn(1);
  }

  @Test
  @Order(2)
  void aRenamedSharedClassReconnectsUnlessThatIsForbidden() throws IOException {
    Path renamed = write(Pinger.sharing(Pinger.Renamed.class, "3"));
    assertThat(refusal("install", "--seamless", renamed))
        .startsWith("bt: cannot install pinger: the peers of pinger would be reconnected: ");
    assertPingsGoOn(1);

    assertThat(shell.ask("install", "--json", renamed))
        .contains(RECONNECTED.formatted("pinger") + ",\"reason\":");
    Await.until(
        "there is an event",
        () -> events.out().matches("(?s).*profile-updated[^\n]*pinger[^\n]*RECONNECTED.*"));
    Await.until("it has reconnected", () -> atCar("pinged_channels") == 2);

    assertThat(refusal("rollback", "--seamless", "pinger")).contains("pinger would be reconnected");
    assertPingsGoOn(2);
  }

  @Test
  @Order(3)
  void aPowerCycleReconnectsThoseWithPeersAndStartsTheRest() {
    assertThat(shell.ask("install", "bt.profile.spp"))
        .containsPattern("^installed bt.profile.spp .*\ninstalled bt.protocol.rfcomm .*\n")
        .contains("spp: started");
    assertThat(refusal("install", "--seamless", "--force", "bt.hci"))
        .contains("a2dp-source", "pinger would be reconnected: the adapter goes off and on");
    assertPingsGoOn(2);

    assertThat(shell.ask("install", "--json", "--force", "bt.core"))
        .contains(RECONNECTED.formatted("pinger"), RECONNECTED.formatted("a2dp-source"))
        .contains("{\"name\":\"spp\",\"outcome\":\"STARTED\"}", "\"unreached\":[]")
        .doesNotContain("HANDED_OVER");
    assertPingsGoOn(1);
  }

  @Test
  @Order(4)
  void aDeviceThatDoesNotComeBackWholeIsNamed() throws IOException {
    Jar deaf = Pinger.sharing(Pinger.Pings.class, "2").header("Bundle-SymbolicName", "pinged");
    assertThat(shell.ask("install", "--force", "bt.radio", write(deaf)))
        .contains(CAR + " was not reconnected: it came back without pinger\n");
  }

  @Test
  void aBundleInstallsOnlyWithItsOwnRight() throws IOException {
    Path jar = write(Jar.bundle("wanted", "1"));
    shell.ask("config", "set", "rights.bundles.install", "other");
    assertThat(refusal("front", "install", jar))
        .isEqualTo("bt: bundle front lacks the right to install\n");
    shell.ask("config", "set", "rights.bundles.install", "fro*");
    assertThat(shell.ask("front", "install", jar)).isEqualTo("installed wanted 1.0.0\n");
  }

  private static Path write(Jar jar) throws IOException {
    return jar.write(shell.folder.resolve("next.jar"));
  }

  private static String refusal(Object... command) {
    String bundles = shell.ask("bundles");
    Result result = shell.call(command);
    assertThat(result.status()).as(result.toString()).isOne();
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).hasLineCount(1);
    assertThat(shell.ask("bundles")).isEqualTo(bundles);
    return result.err();
  }

  private static long atCar(String counter) {
    return Drive.number(counter, shell.ask("car"));
  }

  private static void assertPingsGoOn(int channelsSoFar) {
    long before = atCar("pings");
    Await.until("the car is pinged", () -> atCar("pings") > before + 1);
    assertThat(atCar("pinged_channels")).isEqualTo(channelsSoFar);
  }
}
