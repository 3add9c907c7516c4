package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The commands for power, users and devices, on one stack that has the simulated car. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ManagerIT {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final String ABSENT = "00:11:22:33:44:55";

  private Shell shell;

  @BeforeAll
  void start(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    shell.patientStack();
  }

  @BeforeEach
  void reset() {
    shell.ask("user", "owner");
    shell.ask("on");
  }

  @AfterAll
  void stop() {
    shell.close();
  }

  private String status() {
    return shell.ask("status", "--json");
  }

  private void awaitState(String state) {
    Await.until(
        "the adapter is " + state,
        PATIENCE,
        () -> status().startsWith("{\"state\":\"" + state + "\""));
  }

  @Test
  void theLogSaysWhoTurnedBluetoothOffAndWhy() throws IOException {
    String me = "user " + Files.getOwner(shell.home).getName();
    shell.ask("off", "--reason", "take-off");
    assertThat(status()).contains("\"state\":\"OFF\"", "\"wanted\":false");
    shell.ask("on", "--quiet", "--reason", "landed");
    assertThat(shell.ask("dump"))
        .containsSubsequence(
            "OFF      " + me + ": take-off\n", "ON       " + me + ": landed (quietly)\n")
        .containsOnlyOnce("take-off")
        .contains("a2dp-source: RUNNING");
    assertThat(shell.ask("dump", "--json"))
        .contains("\"kind\":\"OFF\",\"who\":\"" + me + "\",\"reason\":\"take-off\"");
  }

  @Test
  void leIsHeldForAsLongAsTheCommandRuns() throws IOException {
    shell.ask("off");
    Job hold = shell.start("hold-le");
    Await.until("it holds", PATIENCE, () -> hold.err().contains("holding LE on"));
    assertThat(status()).contains("\"state\":\"BLE_ON\"", "\"wanted\":false");
    assertThat(hold.stop().status()).isZero();
    awaitState("OFF");

    shell.ask("config", "set", "disallowed", "true");
    Result refused = shell.call("hold-le", "--seconds", 1);
    shell.ask("config", "unset", "disallowed");
    assertThat(refused.err()).startsWith("bt: cannot hold LE on: Bluetooth is disallowed");
  }

  @Test
  void aRadioTestTakesTheControllerAndGivesItBack() throws IOException {
    assertThat(shell.ask("test", "rx", "--channel", 19, "--seconds", 1, "--json"))
        .isEqualTo("{\"packets\":0}\n");
    assertThat(status()).contains("\"state\":\"ON\"");

    Job test = shell.start("test", "tx");
    Await.until("it sends", PATIENCE, () -> test.err().contains("transmitting"));
    assertThat(shell.call("test", "dut").err()).hasLineCount(1).contains("a radio test is running");
    assertThat(status()).contains("\"state\":\"OFF\"");
    test.process().destroyForcibly();
    awaitState("ON");
  }

  @Test
  void eachUserHasTheirOwnSettings() {
    shell.ask("config", "set", "name", "Hall");
    assertThat(shell.ask("user", "Bob")).isEqualTo("bob\n");
    shell.ask("config", "set", "name", "Den");
    shell.ask("config", "set", "recovery", "true");
    shell.ask("config", "set", "--user", "eve", "name", "Attic");
    Await.until("the controller has the name", () -> status().contains("\"name\":\"Den\""));
    assertThat(status()).contains("\"user\":\"bob\"");
    assertThat(shell.home.resolve("bt.conf"))
        .content()
        .contains(
            "\nname = Hall",
            "\nuser.bob.name = Den",
            "\nrecovery = true",
            "\nuser.eve.name = Attic");
    assertThat(shell.ask("config", "get", "name", "--json"))
        .contains("\"Den\"", "\"user\":\"bob\"");
    assertThat(shell.ask("config", "list")).containsPattern("\nname = Den +# \\(bob's own\\)");
    assertThat(shell.call("config", "set", "--user", "eve", "snoop", "x").err())
        .startsWith("bt: snoop is the same for all users");

    assertThat(shell.call("config", "set", "--all-users", "name", "Porch"))
        .isEqualTo(
            new Result(
                0,
                "",
                "bt: warning: user.bob.name takes the place of name for the current user\n"));
    shell.ask("config", "unset", "name");
    Await.until("the controller has the name", () -> status().contains("\"name\":\"Porch\""));
    shell.ask("user", "eve");
    assertThat(status()).contains("\"name\":\"Attic\"");
    assertThat(shell.ask("user", "--json")).isEqualTo("{\"user\":\"eve\"}\n");
  }

  @Test
  void aDeviceIsSteeredByItsAliasAndProfileByProfile() {
    Await.until(
        "the car is found",
        PATIENCE,
        () -> shell.ask("scan", "--classic", "--seconds", 1).contains("Car"));
    shell.ask("pair", "car");
    assertThat(shell.ask("alias", "car", "旧车")).isEqualTo("旧车\n");
    assertThat(shell.call("alias", "car", ABSENT).err()).contains("would be read as an address");
    assertThat(shell.call("policy", "旧车", "forbiden").err()).contains("did you mean 'forbidden'?");
    shell.ask("policy", "旧车", "allowed");
    assertThat(shell.ask("policy", "旧车", "avrcp-target", "Forbidden"))
        .matches("avrcp-target +forbidden\n");
    assertThat(shell.ask("policy", "旧车", "--json"))
        .contains("\"a2dp-source\":\"ALLOWED\"", "\"avrcp-target\":\"FORBIDDEN\"");

    Result connect = shell.call("connect", "旧车");
    assertThat(connect.out()).contains("(旧车): a2dp-source");
    assertThat(connect.err())
        .isEqualTo("left out avrcp-target: the device's connection policy forbids avrcp-target\n");
    assertThat(status())
        .contains("\"connection\":\"CONNECTED\",\"pid\"")
        .contains(
            "\"name\":\"a2dp-source\",\"state\":\"RUNNING\",\"reason\":null,\"connection\":\"CONNECTED\"");
    assertThat(shell.ask("activity"))
        .containsPattern("a2dp +[1-9]\\d* bytes sent, [1-9]\\d* received");

    shell.ask("disconnect", "旧车", "--profile", "a2dp-source");
    assertThat(shell.ask("devices", "--json"))
        .contains("\"connected\":true", "\"alias\":\"旧车\"")
        .doesNotContain("\"a2dp-source\"");
    assertThat(shell.call("connect", "旧车", "--profile", "avrcp-target").err())
        .contains("forbids avrcp-target");
    assertThat(shell.ask("connect", "旧车", "--profile", "a2dp-source")).contains("a2dp-source");
    assertThat(shell.ask("alias", "旧车", "", "--json")).contains("\"alias\":null");
    shell.ask("unpair", "car");
  }

  @Test
  void aPairingIsCancelledFromAnotherCommand() {
    assertThat(shell.call("pair", "--cancel", ABSENT).err())
        .contains("no pairing with it is under way");
    CompletableFuture<Result> pair =
        CompletableFuture.supplyAsync(() -> shell.call("pair", "--le", ABSENT));
    Await.until(
        "it is cancelled", PATIENCE, () -> shell.call("pair", "--cancel", ABSENT).status() == 0);
    assertThat(Await.result(pair).err()).contains("the pairing was cancelled");
  }
}
