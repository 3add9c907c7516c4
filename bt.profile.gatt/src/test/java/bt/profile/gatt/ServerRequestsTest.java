package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.gatt.Access;
import bt.api.gatt.Attribute;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A service with a value at 0x22, another of the same type at 0x24, and a descriptor at 0x25. */
class ServerRequestsTest extends GattFixture {
  private final List<String> written = new ArrayList<>();
  private byte[] first = Hex.bytes("0102");
  private byte[] second = Hex.bytes("0304");
  private final Registration service = publish(values());
  private final FakeChannel channel = link();

  private GattService values() {
    return GattService.of(
        SERVICE,
        Characteristic.builder(VALUE)
            .readable(Access.OPEN, () -> first)
            .writable(Access.OPEN, value -> written.add(Hex.of(value)))
            .withoutResponse()
            .build(),
        Characteristic.builder(VALUE)
            .readable(Access.OPEN, () -> second)
            .writable(Access.OPEN, value -> written.add("second " + Hex.of(value)))
            .descriptor(Attribute.of(new UUID(1, 2)))
            .build());
  }

  private void prepare(String part) {
    exchange(channel, "16" + part, "17" + part);
  }

  @ParameterizedTest
  @CsvSource({
    "04 2000 ffff, 05 01 2000 0028 2100 0328 2200 372a 2300 0328 2400 372a",
    "04 2400 ffff, 05 01 2400 372a",
    "04 2500 ffff, 05 02 2500 0200000000000000 0100000000000000",
    "04 2600 ffff, 01 04 2600 0a",
    "04 0000 ffff, 01 04 0000 01",
    "04 0500 0400, 01 04 0500 01",
    "06 0100 ffff 0028 0d18, 07 2000 2500",
    "06 0100 ffff 0028 fb349b5f80000080001000000d180000, 07 2000 2500",
    "06 0100 ffff 0328 0a 2400 372a, 07 2300 2500",
    "12 0900 02, 13",
    "12 0900 020000, 01 12 0900 0d",
    "06 0100 ffff 372a 0304, 07 2400 2400",
    "06 0100 ffff 372a 03, 01 06 0100 0a",
    "08 0100 ffff 372a, 09 04 2200 0102 2400 0304",
    "08 0100 ffff fb349b5f8000008000100000372a0000, 09 04 2200 0102 2400 0304",
    "08 2000 2500 0328, 09 07 2100 0e 2200 372a 2300 0a 2400 372a",
    "08 0100 ffff 052a, 01 08 0800 02",
    "08 0100 ffff 372a00, 01 08 0000 04",
    "10 0e00 ffff 0028, 11 06 2000 2500 0d18",
    "10 0100 ffff 0128, 01 10 0100 0a",
    "10 0100 ffff 0328, 01 10 0100 10",
    "0a 2200, 0b 0102",
    "0a 2500, 01 0a 2500 02",
    "0a 0000, 01 0a 0000 01",
    "0a 1000, 01 0a 1000 01",
    "0a 22, 01 0a 0000 04",
    "0c 2200 0100, 0d 02",
    "0c 2200 0200, 0d",
    "0c 2200 0300, 01 0c 2200 07",
    "0e 2400 2200, 0f 0304 0102",
    "0e 2200, 01 0e 0000 04",
    "0e 2200 2500, 01 0e 2500 02",
    "20 2400 2200, 21 0200 0304 0200 0102",
    "20 2200 9900, 01 20 9900 01",
    "12 2100 00, 01 12 2100 03",
    "12 2200 000102030405060708090a0b0c0d0e0f1011121314, 01 12 0000 04",
    "16 2500 0000 00, 01 16 2500 03",
    "18 01, 19",
    "18 02, 01 18 0000 04",
    "14, 01 14 0000 06",
    "3f 0100, 01 3f 0000 06"
  })
  void answersAsTheSpecificationSays(String request, String response) {
    exchange(channel, request, response);
    assertThat(written).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "7f 01", "d2 2200 01 000000000000000000000000", "52", "52 2400 01", "1e"})
  void ignoresWhatTakesNoAnswer(String pdu) {
    channel.receive(pdu);
    expectNothing(channel);
    assertThat(written).isEmpty();
  }

  @Test
  void writesAndCommandsReachTheHandlerInOrder() {
    channel.receive("52 2200 01");
    exchange(channel, "12 2200", "13");
    assertThat(written).containsExactly("01", "");
  }

  @Test
  void theMtuIsAgreedOnce() {
    first = counting(512);
    exchange(channel, "02 6400", "03 0502");
    exchange(channel, "02 1700", "03 0502");
    exchange(channel, "0a 2200", "0b" + Hex.of(counting(99)));
  }

  @Test
  void responsesAreCutToTheMtu() {
    first = counting(300);
    second = counting(19);
    exchange(channel, "08 0100 ffff 372a", "09 15 2200" + Hex.of(counting(19)));
    exchange(channel, "0e 2400 2200", "0f" + Hex.of(counting(19)) + "000102");
    exchange(channel, "20 2200 2400", "21 2c01" + Hex.of(counting(20)));
    exchange(channel, "20 2400 2200", "21 1300" + Hex.of(counting(19)));
    exchange(channel, "02 0502", "03 0502");
    exchange(channel, "08 0100 ffff 372a", "09 ff 2200" + Hex.of(counting(253)));
  }

  @Test
  void thePartsOfALongReadComeFromOneValue() {
    first = counting(24);
    exchange(channel, "0a 2200", "0b" + Hex.of(counting(22)));
    first = new byte[24];
    exchange(channel, "0c 2200 1600", "0d 1617");
    exchange(channel, "0c 2200 1600", "0d 0000");
  }

  @Test
  void preparedWritesAreJoinedAndMadeOnlyOnExecute() {
    prepare("2200 0000 01");
    prepare("2400 0000 aa");
    prepare("2200 0100 02");
    assertThat(written).isEmpty();
    exchange(channel, "18 01", "19");
    prepare("2200 0000 ff");
    exchange(channel, "18 00", "19");
    exchange(channel, "18 01", "19");
    assertThat(written).containsExactly("0102", "second aa");
  }

  @Test
  void oneBadPartSpoilsTheWholeQueue() {
    prepare("2400 0000 aa");
    prepare("2200 0500 01");
    exchange(channel, "18 01", "01 18 2200 07");
    exchange(channel, "02 0502", "03 0502");
    prepare("2200 0000" + "00".repeat(512));
    prepare("2200 0002 00");
    exchange(channel, "18 01", "01 18 2200 0d");
    exchange(channel, "12 2200" + "00".repeat(513), "01 12 2200 0d");
    assertThat(written).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 256", "512, 8"})
  void thePrepareQueueIsBounded(int bytes, int parts) {
    exchange(channel, "02 0502", "03 0502");
    String part = "2200 0000" + "00".repeat(bytes);
    for (int i = 0; i < parts; i++) {
      prepare(part);
    }
    exchange(channel, "16" + part, "01 16 2200 09");
  }

  @Test
  void aWritePreparedForAServiceThatHasLeftFails() {
    prepare("2200 0000 01");
    service.close();
    exchange(channel, "18 01", "01 18 2200 01");
  }
}
