package bt.api.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class AdvertisingDataTest {
  @Test
  void writesAndReadsTheCommonFields() {
    AdvertisingData data =
        AdvertisingData.EMPTY
            .withName("HR")
            .withServices(Uuids.of(0x180D), Uuids.of(0x180F))
            .withServiceData(Uuids.of(0x180F), new byte[] {99})
            .withManufacturerData(0xFFFF, new byte[] {1})
            .withAppearance(0x0341);
    assertThat(data)
        .hasToString("03094852" + "05030d180f18" + "04160f1863" + "04ffffff01" + "03194103");
    assertThat(data.name()).hasValue("HR");
    assertThat(data.services()).containsExactly(Uuids.of(0x180D), Uuids.of(0x180F));
    assertThat(data.serviceData().get(Uuids.of(0x180F))).containsExactly(99);
    assertThat(data.manufacturerData().get(0xFFFF)).containsExactly(1);
    assertThat(data.appearance()).hasValue(0x0341);
  }

  @Test
  void paddingAndABrokenTailAreLeftOut() {
    assertThat(AdvertisingData.parse(HexFormat.of().parseHex("0201060000"))).hasToString("020106");
    assertThat(AdvertisingData.parse(HexFormat.of().parseHex("020af4050941")).txPower())
        .hasValue(-12);
  }

  @Test
  void anyBytesCanBeRead() {
    Random random = new Random(5);
    for (int i = 0; i < 20_000; i++) {
      byte[] bytes = new byte[31];
      for (int at = 0; at < bytes.length; at++) {
        bytes[at] = (byte) (random.nextInt(35) - 1);
      }
      AdvertisingData data = AdvertisingData.parse(bytes);
      assertThat(
              List.of(
                  data.name(),
                  data.flags(),
                  data.txPower(),
                  data.appearance(),
                  data.services(),
                  data.serviceData(),
                  data.manufacturerData()))
          .doesNotContainNull();
      assertThat(Arrays.copyOf(bytes, data.size())).isEqualTo(data.bytes());
    }
  }

  @Test
  void anyFieldsReadBackAsTheyWereWritten() {
    Random random = new Random(9);
    for (int i = 0; i < 300; i++) {
      String name = "a车".repeat(1 + random.nextInt(60));
      UUID brief = Uuids.of(random.nextInt(0x10000));
      UUID full = new UUID(random.nextLong(), random.nextLong());
      int number = random.nextInt(0x10000);
      byte[] value = new byte[random.nextInt(239)];
      random.nextBytes(value);
      AdvertisingData written =
          AdvertisingData.EMPTY
              .withName(name)
              .withServices(brief, full)
              .withServiceData(brief, value)
              .withServiceData(full, value)
              .withManufacturerData(number, value)
              .withAppearance(number);

      AdvertisingData read =
          AdvertisingData.parse(Arrays.copyOf(written.bytes(), written.size() + random.nextInt(4)));

      assertThat(read).isEqualTo(written);
      assertThat(read.name()).hasValue(name);
      assertThat(read.services()).containsExactly(brief, full);
      assertThat(read.serviceData()).containsOnlyKeys(brief, full).containsEntry(full, value);
      assertThat(read.manufacturerData()).containsEntry(number, value);
      assertThat(read.appearance()).hasValue(number);
    }
  }
}
