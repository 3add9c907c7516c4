package bt.console.command.gatt;

import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.api.io.Text;
import bt.console.command.HexText;
import java.math.BigDecimal;
import java.util.UUID;

/** Standard values in words (GATT Specification Supplement, 3). */
final class StandardValues {
  private static final int UNKNOWN_TEMPERATURE = 0x8000;
  private static final int WHOLE_HUMIDITY = 10_000;

  private StandardValues() {}

  /** The value in hex and, if it is a well-formed standard one, what it means. */
  static String line(UUID characteristic, byte[] value) {
    String meaning;
    try {
      meaning = meaning(Uuids.shortForm(characteristic).orElse(0), ByteReader.littleEndian(value));
    } catch (MalformedPacketException cutShort) {
      meaning = "";
    }
    return HexText.of(value) + (meaning.isEmpty() ? "" : "  " + meaning);
  }

  private static String meaning(int number, ByteReader in) {
    return switch (number) {
      case 0x2A00, 0x2A24, 0x2A25, 0x2A26, 0x2A27, 0x2A28, 0x2A29 ->
          '"' + Text.fromUtf8(in.rest()) + '"';
      case 0x2A07 -> in.s8() + " dBm";
      case 0x2A19 -> batteryLevel(in.u8());
      case 0x2A37 -> ((in.u8() & 1) == 0 ? in.u8() : in.u16()) + " bpm";
      case 0x2A6E -> temperature(in.u16());
      case 0x2A6F -> humidity(in.u16());
      default -> "";
    };
  }

  private static String batteryLevel(int percent) {
    return percent > 100 ? "" : percent + " %";
  }

  private static String temperature(int raw) {
    return raw == UNKNOWN_TEMPERATURE ? "" : BigDecimal.valueOf((short) raw, 2) + " °C";
  }

  private static String humidity(int raw) {
    return raw > WHOLE_HUMIDITY ? "" : BigDecimal.valueOf(raw, 2) + " %";
  }
}
