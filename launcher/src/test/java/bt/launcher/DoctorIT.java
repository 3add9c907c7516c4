package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.Shell.Result;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DoctorIT {
  private Shell shell;

  @BeforeEach
  void open(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    Files.writeString(Files.createDirectory(shell.home).resolve("bt.conf"), Shell.PATIENCE);
  }

  @AfterEach
  void close() {
    shell.close();
  }

  @Test
  void probesAControllerWithoutLoadingJna() throws IOException {
    Path classes = shell.temp.resolve("classes");
    shell.javaOption("-Xlog:class+load:file=" + classes);

    JsonObject report =
        JsonParser.parseString(shell.out("doctor", "--json", "virtual:board,le-only"))
            .getAsJsonObject();

    assertThat(report.get("ok").getAsBoolean()).isTrue();
    assertThat(report.getAsJsonArray("checks").asList())
        .extracting(check -> check.getAsJsonObject().get("name").getAsString())
        .containsExactly("java", "temp", "home", "settings", "stack", "controller");
    assertThat(report.getAsJsonObject("controller").get("radios")).hasToString("[\"LE\"]");
    assertThat(shell.home.toFile().list()).containsExactly("bt.conf");
    assertThat(Files.readString(classes))
        .contains("bt.transport.linux.LinuxTransport ")
        .doesNotContain("com.sun.jna");
  }

  @Test
  void asksARunningStackAndNamesEachProblem() throws IOException {
    Job stack = shell.patientStack();
    Files.writeString(shell.home.resolve("bt.conf"), "autostart = perhaps\n");

    Job held = shell.start("doctor");
    Result absent = shell.run("doctor", "serial:./absent");

    assertThat(held.result().out())
        .containsPattern("ok +stack +pid " + stack.process().pid() + ", ON on virtual")
        .containsPattern(
            "ok +controller +virtual, held by the running stack: ..:.*, Classic and LE, no chip driver");
    assertThat(absent.status()).isOne();
    assertThat(absent.out())
        .containsPattern("PROBLEM +settings .*bt.conf, line 1")
        .containsPattern("PROBLEM +controller .*there is no such port; plug the controller in");
    assertThat(absent.err())
        .doesNotContain("no such port")
        .endsWith("bt: something is wrong with: settings, controller\n");
  }
}
