package bt.core.device;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.api.le.AdvertisingData;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class InquiryDataTest {
  @Test
  void anyResponseFitsAndGivesBackWhatItCallsComplete() {
    Random random = new Random(3);
    for (int i = 0; i < 300; i++) {
      String name = "a车".repeat(1 + random.nextInt(60));
      List<UUID> uuids =
          Stream.generate(
                  () ->
                      random.nextInt(4) > 0
                          ? Uuids.of(random.nextInt(0x10000))
                          : new UUID(random.nextLong(), 1))
              .limit(random.nextInt(30))
              .toList();

      byte[] response = InquiryData.encode(name, uuids);

      AdvertisingData read = AdvertisingData.parse(response);
      assertThat(read.size()).isEqualTo(response.length).isLessThanOrEqualTo(240);
      assertThat(name).startsWith(read.name().orElseThrow());
      assertThat(InquiryData.completeName(response)).isEqualTo(read.name().filter(name::equals));
      assertThat(uuids).containsAll(read.services());
      if (response.length <= 240 - 18) {
        assertThat(read.services()).isEqualTo(Set.copyOf(uuids));
      }
    }
  }
}
