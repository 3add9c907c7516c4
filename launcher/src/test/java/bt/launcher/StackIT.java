package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands against the real core, on the virtual radio. */
class StackIT {
  private Shell shell;
  private Path conf;

  @BeforeEach
  void open(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    conf = Files.createDirectory(shell.home).resolve("bt.conf");
    Files.writeString(conf, Shell.PATIENCE);
  }

  @AfterEach
  void close() {
    shell.close();
  }

  @Test
  void settingsComeFromTheFileAndTheFlagsAndChangeLive() throws IOException {
    String text = Shell.PATIENCE + "# 我的\r\nNAME = \"客厅\"\r\nscan.mod = none\r\n";
    Files.writeString(conf, text, StandardCharsets.UTF_16);
    Job stack = shell.stack("--snoop", "抓包.btsnoop", "--profiles", "a2dp-sorce,a2dp-sink");
    shell.out("on");
    assertThat(shell.out("status", "--json"))
        .contains("\"state\":\"ON\"", "\"name\":\"客厅\"", "\"pid\":" + stack.process().pid())
        .contains("{\"name\":\"a2dp-sorce\",\"state\":\"MISSING\"");
    assertThat(stack.err())
        .contains("using the virtual radio", "did you mean 'a2dp-source'?")
        .contains("line 6: unknown setting 'scan.mod'; did you mean 'scan.mode'?");

    assertThat(shell.out("fault", "drop=10", "--json")).contains("\"in_use\":true", "\"drop\":0.1");
    assertThat(shell.out("fault", "--controller", "nobody"))
        .containsPattern("in_use +false")
        .doesNotContain("drop 0.1");

    shell.out("config", "set", "name", "Küche");
    assertThat(shell.out("status")).contains("Küche");
    assertThat(shell.run("config", "set", "timeout.profile", "0"))
        .isEqualTo(new Result(1, "", "bt: timeout.profile cannot be '0'; it must be at least 1\n"));
    assertThat(conf).hasContent(text.replace("\"客厅\"", "Küche"));
    shell.out("config", "unset", "name");
    assertThat(shell.out("config", "get", "name")).isEqualTo("Bluedock\n");

    assertThat(stack.stop().status()).isZero();
    assertThat(shell.folder.resolve("抓包.btsnoop")).isNotEmptyFile();
    assertThat(shell.out("config", "get", "profiles")).isEqualTo("*\n");
  }

  @Test
  void aBadSettingKeepsTheStackFromStarting() throws IOException {
    assertThat(shell.run("run", "--set", "nmae=x"))
        .isEqualTo(new Result(1, "", "bt: unknown setting 'nmae'; did you mean 'name'?\n"));
    Files.writeString(conf, "autostart = perhaps\n");
    assertThat(shell.run("run").err()).hasLineCount(1).contains("bt.conf, line 1: autostart");
    shell.out("config", "set", "autostart", "No");
    assertThat(conf).hasContent("autostart = false");
  }

  @Test
  void theStackWaitsForItsControllerAndTurnsItOffOnSigterm() throws IOException {
    Job stack = shell.stack("--transport", "unix:radio.sock");
    assertThat(shell.run("on").status()).isOne();
    assertThat(shell.out("status", "--json")).containsPattern("\"failure\":\"[^\"]*radio.sock");

    assertThat(shell.run("fault", "stall").err()).contains("not on the built-in radio");

    // First, as the stack may come on by itself as soon as the radio is there.
    Job events = shell.start("events", "--json");
    Await.until("events are heard", () -> !events.err().isEmpty());
    shell.start("radio", "unix:radio.sock");
    Await.until("the radio listens", () -> Files.exists(shell.folder.resolve("radio.sock")));
    shell.out("on");

    assertThat(stack.stop().status()).isZero();
    assertThat(stack.err()).doesNotContain("virtual radio", "cleanly");
    assertThat(events.result().status()).isZero();
    assertThat(events.out()).contains("\"to\":\"ON\"", "\"to\":\"TURNING_OFF\"");
  }

  @Test
  void twoStacksFindAndPairWithEachOtherByName(@TempDir Path root) throws IOException {
    Path radio = shell.temp.resolve("air");
    shell.start("radio", "unix:" + radio);
    Await.until("the radio listens", () -> Files.exists(radio));
    try (Shell car = new Shell(root)) {
      Files.copy(conf, Files.createDirectory(car.home).resolve("bt.conf"));
      car.stack("--transport", "unix:" + radio, "--set", "name=我的车");
      shell.stack("--transport", "unix:" + radio);
      car.out("on");
      shell.out("on");
      Job pairable = car.start("pairable", "600", "--yes");
      Await.until("the window is open", () -> pairable.err().contains("pairable as '我的车'"));

      assertThat(shell.out("scan", "--seconds", "2", "--json")).contains("\"name\":\"我的车\"");
      assertThat(shell.run("pair", "我的车", "--yes").err()).containsPattern("confirmed \\d{6}");
      Await.until("the car has paired", () -> pairable.out().startsWith("paired with"));
      assertThat(shell.out("connect", "我的车")).contains("a2dp");
      assertThat(shell.out("devices", "--json")).contains("\"bonded\":true,\"connected\":true");
      shell.out("disconnect", "我的车");
      assertThat(shell.out("devices", "--json")).contains("\"bonded\":true,\"connected\":false");
      shell.out("unpair", "我的车");
      assertThat(shell.out("devices", "--json")).doesNotContain("\"bonded\":true");
    }
  }
}
