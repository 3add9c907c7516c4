package bt.profile.gatt.server;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.testkit.Hex;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DatabaseHashTest {
  private static LocalAttribute declared(int handle, int type, String value) {
    return LocalAttribute.declaration(handle, Uuids.of(type), handle, Hex.bytes(value));
  }

  private static LocalAttribute value(int handle, int type) {
    return LocalAttribute.value(handle, Uuids.of(type), null, null);
  }

  private static String mostSignificantFirst(List<LocalAttribute> entries) {
    Database database = new Database();
    database.add(entries);
    byte[] sent = database.hash();
    return IntStream.range(0, 16)
        .mapToObj(i -> "%02X".formatted(sent[15 - i]))
        .collect(Collectors.joining());
  }

  /** Core 5.4, Vol 3, Part G, appendix B. */
  @Test
  void givesTheHashOfTheSampleDatabase() {
    List<LocalAttribute> sample =
        List.of(
            declared(0x01, 0x2800, "0018"),
            declared(0x02, 0x2803, "0a 0300 002a"),
            value(0x03, 0x2A00),
            declared(0x04, 0x2803, "02 0500 012a"),
            value(0x05, 0x2A01),
            declared(0x06, 0x2800, "0118"),
            declared(0x07, 0x2803, "20 0800 052a"),
            value(0x08, 0x2A05),
            value(0x09, 0x2902),
            declared(0x0A, 0x2803, "0a 0b00 292b"),
            value(0x0B, 0x2B29),
            declared(0x0C, 0x2803, "02 0d00 2a2b"),
            value(0x0D, 0x2B2A),
            declared(0x0E, 0x2800, "0818"),
            declared(0x0F, 0x2802, "1400 1600 0f18"),
            declared(0x10, 0x2803, "a2 1100 182a"),
            value(0x11, 0x2A18),
            value(0x12, 0x2902),
            declared(0x13, 0x2900, "0000"),
            declared(0x14, 0x2801, "0f18"),
            declared(0x15, 0x2803, "02 1600 192a"),
            value(0x16, 0x2A19));
    assertThat(mostSignificantFirst(sample)).isEqualTo("F1CA2D48ECF58BAC8A8830BBB9FBA990");
  }

  /** The expected value is from {@code openssl mac}. */
  @Test
  void aMessageOfWholeBlocksIsNotPadded() {
    List<LocalAttribute> sixteenBytes =
        List.of(declared(1, 0x2800, "0018"), declared(2, 0x2800, "0118"), value(3, 0x2902));
    assertThat(mostSignificantFirst(sixteenBytes)).isEqualTo("265CB3AD27108575F2B977BDD5BDACC6");
  }
}
