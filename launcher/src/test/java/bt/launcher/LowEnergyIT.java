package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LowEnergyIT {
  private static final String ECHO = "b7d00002-5c1e-4f6a-9d38-7a41e2c90b56";
  private static final String PATIENT = "--set=timeout.ble.turning.on=30000";

  @Test
  void aNewUserFindsAndFollowsTheSensor(@TempDir Path root) throws IOException {
    try (Shell shell = new Shell(root)) {
      Job stack = shell.stack(PATIENT, "--set=timeout.turning.on=30000");
      Job scan = shell.start("scan", "--le", "--seconds", "0", "--service", "heart-rate");
      awaitText(scan::out, "Sensor  [LE Heart Rate]");
      assertThat(scan.stop().status()).isZero();

      assertThat(shell.out("gatt", "list", "Sensor"))
          .contains("2a37 (Heart Rate Measurement)  notify");
      assertThat(shell.out("gatt", "subscribe", "Sensor", "2a37", "--count", "2"))
          .matches("(06\\p{XDigit}{2}  \\d+ bpm\n){2}");
      shell.out("install", jarOf("bt.example.pulse"));
      awaitText(stack::err, " bpm");
    }
  }

  @Test
  void aGatewayUsesWhatAnotherStackServes(@TempDir Path here, @TempDir Path there)
      throws IOException {
    try (Shell gateway = new Shell(here);
        Shell lamp = new Shell(there)) {
      Path air = gateway.temp.resolve("air");
      gateway.start("radio", "unix:" + air, "--model", "le-only");
      Await.until("the radio listens", Duration.ofMinutes(1), () -> Files.exists(air));
      lamp.stack(PATIENT, "--transport", "unix:" + air, "--set=name=灯", "--set=battery.level=50");
      gateway.stack(PATIENT, "--transport", "unix:" + air);
      lamp.out("install", jarOf("bt.example.echo"));
      awaitText(
          lamp.start("advertise", "--manufacturer-data", "0xffff=01:02")::err, "advertising as");
      assertThat(gateway.out("scan", "--seconds", "3", "--json"))
          .contains("\"name\":\"灯\"", "\"manufacturer_data\":{\"0xffff\":\"0102\"}");

      Job echo = gateway.start("gatt", "subscribe", "灯", ECHO, "--count", "1", "--json");
      Job battery = gateway.start("gatt", "subscribe", "灯", "battery-level", "--count", "1");
      awaitText(echo::err, "subscribed");
      awaitText(battery::err, "subscribed");
      gateway.out("gatt", "write", "灯", ECHO, "0x68", "69");
      lamp.out("config", "set", "battery.level", "49");
      assertThat(echo.result().out()).contains("\"value\":\"6869\"");
      assertThat(battery.result().out()).isEqualTo("31  49 %\n");
    }
  }

  private static void awaitText(Supplier<String> stream, String text) {
    Await.until("bt says " + text, Duration.ofMinutes(1), () -> stream.get().contains(text));
  }

  private static String jarOf(String example) {
    return ExamplesTest.EXAMPLES.resolve(example + "/target/" + example + ".jar").toString();
  }
}
