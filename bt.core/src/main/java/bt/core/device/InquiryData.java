package bt.core.device;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Uuids;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.api.le.AdvertisingData;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;

/** The extended inquiry response (Core 5.4, Vol 3, Part C, 8, and its Supplement, Part A). */
public final class InquiryData {
  private static final int SIZE = 240;
  private static final int HEADER = 2;

  /** Room that a long name must leave for the UUIDs. */
  private static final int NAME_LIMIT = 160;

  private static final int SOME_UUIDS_16 = 0x02;
  private static final int SOME_UUIDS_128 = 0x06;
  private static final int SHORTENED_NAME = 0x08;
  private static final int COMPLETE_NAME = 0x09;

  private InquiryData() {}

  /** As much of the name and the UUIDs as fits, each marked as complete or not. */
  static byte[] encode(String name, List<UUID> uuids) {
    ByteWriter out = ByteWriter.littleEndian();
    byte[] text = Text.toUtf8(name, NAME_LIMIT);
    out.u8(1 + text.length)
        .u8(text.length == name.getBytes(UTF_8).length ? COMPLETE_NAME : SHORTENED_NAME)
        .bytes(text);
    Map<Boolean, List<UUID>> byForm =
        uuids.stream()
            .collect(Collectors.partitioningBy(uuid -> Uuids.shortForm(uuid).isPresent()));
    writeUuids(out, byForm.getOrDefault(true, List.of()), 2, SOME_UUIDS_16);
    writeUuids(out, byForm.getOrDefault(false, List.of()), 16, SOME_UUIDS_128);
    return out.toArray();
  }

  /** The complete name in a device's response. What follows a broken length is passed over. */
  public static Optional<String> completeName(byte[] data) {
    return AdvertisingData.parse(data).fields(COMPLETE_NAME).stream()
        .findFirst()
        .map(Text::fromUtf8);
  }

  /** The type of a complete list is one more than that of an incomplete one. */
  private static void writeUuids(ByteWriter out, List<UUID> uuids, int size, int incompleteType) {
    int count = Math.min(uuids.size(), (SIZE - out.size() - HEADER) / size);
    if (count > 0) {
      out.u8(1 + count * size).u8(count == uuids.size() ? incompleteType + 1 : incompleteType);
      uuids.subList(0, count).forEach(out::uuid);
    }
  }
}
