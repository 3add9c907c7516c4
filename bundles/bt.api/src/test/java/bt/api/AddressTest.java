package bt.api;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddressTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"00:1A:7D:DA:71:13", "00-1a-7d-da-71-13", "001a7dDA7113", " 00_1A_7D_DA_71_13 "})
  void takesTheUsualSpellings(String text) {
    assertThat(Address.parse(text)).hasToString("00:1A:7D:DA:71:13");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "Car", "00:1A:7D:DA:71", "00:1A:7D:DA:71:13:00", "00:1A-7D:DA:71:13"})
  void refusesAnythingElse(String text) {
    assertThat(Address.tryParse(text)).isEmpty();
  }
}
