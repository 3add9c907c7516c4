package bt.console.command.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.le.AdvertisingData;
import org.junit.jupiter.api.Test;

class AdvertLayoutTest {
  private static final AdvertisingData NONE = AdvertisingData.EMPTY;

  @Test
  void aNameMovesToTheScanResponseWhenTheFlagsLeaveNoRoom() {
    assertThat(AdvertLayout.of(NONE, "a".repeat(26), true).data())
        .hasToString("1b09" + "61".repeat(26));
    AdvertLayout moved = AdvertLayout.of(NONE, "a".repeat(27), true);
    assertThat(moved.data()).isEqualTo(NONE);
    assertThat(moved.scanResponse()).hasToString("1c09" + "61".repeat(27));
    assertThat(AdvertLayout.of(NONE, "a".repeat(29), false).data().size()).isEqualTo(31);
  }

  @Test
  void aLongNameIsShortenedBetweenCharacters() {
    assertThat(AdvertLayout.of(NONE, "灯".repeat(10), true).scanResponse())
        .hasToString("1c08" + "e781af".repeat(9));
  }

  @Test
  void extendedDataCarriesWhatFitsOfTheName() {
    AdvertLayout layout = AdvertLayout.of(NONE.withField(0xFF, new byte[241]), "Lantern", true);
    assertThat(layout.data().size()).isEqualTo(251 - 3);
    assertThat(layout.name()).contains("Lan");
    assertThat(layout.scanResponse()).isEqualTo(NONE);
  }

  @Test
  void anEmptyNameIsLeftOut() {
    assertThat(AdvertLayout.of(NONE, "", true)).isEqualTo(new AdvertLayout(NONE, NONE));
  }
}
