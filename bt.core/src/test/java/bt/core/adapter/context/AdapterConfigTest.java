package bt.core.adapter.context;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.AdapterState;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AdapterConfigTest {
  private static AdapterConfig read(Map<String, ?> properties) {
    return new AdapterConfig("test", Path.of("home"), properties);
  }

  @Test
  void whatIsUnsetBlankOrSenselessHasItsDeclaredDefault() {
    AdapterConfig config =
        read(Map.of("name", " ", "reconnect", "no", "timeout.turning.on", "soon", "class", "x"));
    assertThat(config.core.transport()).isEqualTo("virtual");
    assertThat(config.core.name()).isEqualTo("Bluedock");
    assertThat(config.core.reconnect()).isTrue();
    assertThat(config.core.le_privacy()).isFalse();
    assertThat(config.deviceClass).isEqualTo(0x100);
    assertThat(config.limitOf(AdapterState.TURNING_ON)).hasMillis(4000);
    assertThat(config.limitOf(AdapterState.BLE_TURNING_OFF)).hasMillis(1000);
  }

  @Test
  void valuesOfAnyTypeAndCaseAreTakenAndAUsersOwnWin() {
    AdapterConfig config =
        read(
            Map.of(
                "Audio.Devices.Max", 2,
                "le.privacy", "TRUE",
                "timeout.ble.turning.on", " 0 ",
                "name", "Car",
                "user.ann.name", "Ann's car"));
    assertThat(config.core.audio_devices_max()).isEqualTo(2);
    assertThat(config.core.le_privacy()).isTrue();
    assertThat(config.limitOf(AdapterState.BLE_TURNING_ON)).hasMillis(1);
    assertThat(config.core.name()).isEqualTo("Car");
    assertThat(config.forUser("ann").core.name()).isEqualTo("Ann's car");
  }
}
