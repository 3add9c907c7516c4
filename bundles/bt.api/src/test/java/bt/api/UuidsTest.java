package bt.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UuidsTest {
  @Test
  void takesTheUsualSpellings() {
    UUID heartRate = UUID.fromString("0000180d-0000-1000-8000-00805f9b34fb");
    assertThat(
            List.of(
                "180d",
                " 0X180D ",
                "0000180d",
                "0x0000180D",
                "0000180D-0000-1000-8000-00805F9B34FB",
                "{0000180d-0000-1000-8000-00805f9b34fb}",
                "0000180d00001000800000805f9b34fb",
                "0x0000180d00001000800000805f9b34fb",
                "urn:uuid:0000180d-0000-1000-8000-00805f9b34fb",
                "Heart Rate",
                "heart_rate",
                "heart-rate-service"))
        .allSatisfy(text -> assertThat(Uuids.tryParse(text)).contains(heartRate));
    assertThat(Uuids.tryParse("FFFFFFFF"))
        .contains(UUID.fromString("ffffffff-0000-1000-8000-00805f9b34fb"));
  }

  @Test
  void refusesWhatIsCutShortOrUnknown() {
    assertThat(List.of("", "0x", "180", "180dd", "{180d", "1-2-3-4-5", "+180", "heart", "１８０ｄ"))
        .allSatisfy(text -> assertThat(Uuids.tryParse(text)).isEmpty());
  }

  @Test
  void namesAssignedNumbers() {
    assertThat(Uuids.name(Uuids.of(0x2A19))).contains("Battery Level");
    assertThat(Uuids.name(Uuids.of(0x2A4E))).contains("Protocol Mode");
    assertThat(Uuids.name(Uuids.of(0x1_2A19))).isEmpty();
    assertThat(Uuids.tryParse("manufacturer name")).contains(Uuids.of(0x2A29));
  }

  @Test
  void everyNameLeadsBackToItsNumber() {
    assertThat(IntStream.range(0, 0x1_0000).mapToObj(Uuids::of))
        .filteredOn(uuid -> Uuids.name(uuid).isPresent())
        .isNotEmpty()
        .allSatisfy(uuid -> assertThat(Uuids.name(uuid).flatMap(Uuids::tryParse)).contains(uuid));
  }
}
