package bt.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class DeviceNamesTest {
  private final List<Device> devices =
      List.of(
          Stub.device("00:00:00:00:00:01", "Zoë’s Phone", BondState.BONDED),
          Stub.device("00:00:00:00:00:02", "Car", BondState.BONDED),
          Stub.device("00:00:00:00:00:03", "car ", BondState.NONE),
          Stub.device("00:00:00:00:00:04", null, BondState.NONE));

  @Test
  void aNameIsFoundAsPeopleTypeIt() {
    assertThat(DeviceNames.find("zoe\u0308's phone", devices)).isEqualTo(new Address(1));
  }

  @Test
  void anAmbiguousNameIsRefusedWithTheChoices() {
    assertThatThrownBy(() -> DeviceNames.find("Car", devices))
        .hasMessageEndingWith("00:00:00:00:00:02 (bonded), 00:00:00:00:00:03");
  }

  @Test
  void anAliasOutranksTheNamesThatDevicesGiveThemselves() {
    List<Device> more = new ArrayList<>(devices);
    more.add(
        Stub.device(
            "00:00:00:00:00:05", "Audio 7", BondState.BONDED, Map.of("alias", Optional.of("CAR"))));
    assertThat(DeviceNames.find("car", more)).isEqualTo(new Address(5));
    assertThat(DeviceNames.find("audio 7", more)).isEqualTo(new Address(5));
  }

  @Test
  void anUnknownNameGetsASuggestionOnlyIfOneIsClose() {
    assertThatThrownBy(() -> DeviceNames.find("phone", devices))
        .hasMessageEndingWith("did you mean 'Zoë’s Phone'?");
    assertThatThrownBy(() -> DeviceNames.find("speaker", devices))
        .hasMessageEndingWith("see 'bt devices' or 'bt scan'");
  }
}
