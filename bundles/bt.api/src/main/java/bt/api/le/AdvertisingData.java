package bt.api.le;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fields of an advertisement or a scan response (Core Specification Supplement, Part A).
 * Immutable. Reading is lenient: a field that is cut short counts as absent.
 */
public final class AdvertisingData {
  /** No fields. Build on it with the {@code with} methods. */
  public static final AdvertisingData EMPTY = new AdvertisingData(new byte[0]);

  private static final int FLAGS = 0x01;
  private static final int SOME_UUIDS_16 = 0x02;
  private static final int ALL_UUIDS_16 = 0x03;
  private static final int ALL_UUIDS_32 = 0x05;
  private static final int ALL_UUIDS_128 = 0x07;
  private static final int SHORTENED_NAME = 0x08;
  private static final int COMPLETE_NAME = 0x09;
  private static final int TX_POWER = 0x0A;
  private static final int SERVICE_DATA_16 = 0x16;
  private static final int APPEARANCE = 0x19;
  private static final int SERVICE_DATA_32 = 0x20;
  private static final int SERVICE_DATA_128 = 0x21;
  private static final int MANUFACTURER_DATA = 0xFF;
  private static final int VALUE_LIMIT = 254;

  private final byte[] bytes;

  private AdvertisingData(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Takes the whole fields at the start of the bytes, and leaves out padding or a broken tail. */
  public static AdvertisingData parse(byte[] bytes) {
    int end = 0;
    while (end < bytes.length && bytes[end] != 0 && end + 1 + (bytes[end] & 0xFF) <= bytes.length) {
      end += 1 + (bytes[end] & 0xFF);
    }
    return new AdvertisingData(Arrays.copyOf(bytes, end));
  }

  /** The fields as they go on the air. */
  public byte[] bytes() {
    return bytes.clone();
  }

  /** The length of {@link #bytes}. */
  public int size() {
    return bytes.length;
  }

  /** These fields, then the other's. */
  public AdvertisingData plus(AdvertisingData more) {
    return more.size() == 0
        ? this
        : new AdvertisingData(ByteWriter.littleEndian().bytes(bytes).bytes(more.bytes).toArray());
  }

  /** A copy with one more field, of any assigned type and up to 254 bytes. */
  public AdvertisingData withField(int type, byte[] value) {
    if (value.length > VALUE_LIMIT) {
      throw new IllegalArgumentException("a field of advertising data holds at most 254 bytes");
    }
    return plus(
        new AdvertisingData(
            ByteWriter.littleEndian().u8(1 + value.length).u8(type).bytes(value).toArray()));
  }

  /** A copy with the complete local name. */
  public AdvertisingData withName(String name) {
    return withField(COMPLETE_NAME, name.getBytes(UTF_8));
  }

  /** A copy with the complete list of services. Give them all in one call. */
  public AdvertisingData withServices(UUID... services) {
    ByteWriter brief = ByteWriter.littleEndian();
    ByteWriter full = ByteWriter.littleEndian();
    Stream.of(services)
        .forEach(uuid -> (Uuids.shortForm(uuid).isPresent() ? brief : full).uuid(uuid));
    AdvertisingData data = brief.size() == 0 ? this : withField(ALL_UUIDS_16, brief.toArray());
    return full.size() == 0 ? data : data.withField(ALL_UUIDS_128, full.toArray());
  }

  /** A copy with a service's data, under its 16-bit UUID if it has one. */
  public AdvertisingData withServiceData(UUID service, byte[] value) {
    return withField(
        Uuids.shortForm(service).isPresent() ? SERVICE_DATA_16 : SERVICE_DATA_128,
        ByteWriter.littleEndian().uuid(service).bytes(value).toArray());
  }

  /** A copy with a company's own data, under its assigned 16-bit identifier. */
  public AdvertisingData withManufacturerData(int company, byte[] value) {
    return withField(
        MANUFACTURER_DATA, ByteWriter.littleEndian().u16(company).bytes(value).toArray());
  }

  /** A copy with the assigned 16-bit number that says what kind of device this is. */
  public AdvertisingData withAppearance(int appearance) {
    return withField(APPEARANCE, ByteWriter.littleEndian().u16(appearance).toArray());
  }

  /** The value of each field of the type, in order. */
  public List<byte[]> fields(int type) {
    List<byte[]> values = new ArrayList<>();
    for (int start = 0; start < bytes.length; start += 1 + (bytes[start] & 0xFF)) {
      if ((bytes[start + 1] & 0xFF) == type) {
        values.add(Arrays.copyOfRange(bytes, start + 2, start + 1 + (bytes[start] & 0xFF)));
      }
    }
    return values;
  }

  /** The complete name or, failing that, the shortened one. */
  public Optional<String> name() {
    return firstText(COMPLETE_NAME).or(() -> firstText(SHORTENED_NAME));
  }

  /** The first byte of the Flags field, which has the discoverable modes. */
  public OptionalInt flags() {
    return readers(FLAGS, 1).mapToInt(ByteReader::u8).findFirst();
  }

  /** In dBm. */
  public OptionalInt txPower() {
    return readers(TX_POWER, 1).mapToInt(ByteReader::s8).findFirst();
  }

  public OptionalInt appearance() {
    return readers(APPEARANCE, 2).mapToInt(ByteReader::u16).findFirst();
  }

  /** The UUIDs of every list of services, complete or not, of any width. */
  public Set<UUID> services() {
    Set<UUID> services = new LinkedHashSet<>();
    for (int type = SOME_UUIDS_16; type <= ALL_UUIDS_128; type++) {
      int size = type <= ALL_UUIDS_16 ? 2 : type <= ALL_UUIDS_32 ? 4 : 16;
      readers(type, size)
          .forEach(
              list -> {
                while (list.remaining() >= size) {
                  services.add(list.uuid(size));
                }
              });
    }
    return services;
  }

  /** By service, without the UUID. Of two fields for one service, the later is here. */
  public Map<UUID, byte[]> serviceData() {
    Map<UUID, byte[]> data = new LinkedHashMap<>();
    readers(SERVICE_DATA_16, 2).forEach(in -> data.put(in.uuid(2), in.rest()));
    readers(SERVICE_DATA_32, 4).forEach(in -> data.put(in.uuid(4), in.rest()));
    readers(SERVICE_DATA_128, 16).forEach(in -> data.put(in.uuid(16), in.rest()));
    return data;
  }

  /** By company identifier. Of two fields from one company, the first is here. */
  public Map<Integer, byte[]> manufacturerData() {
    Map<Integer, byte[]> data = new LinkedHashMap<>();
    readers(MANUFACTURER_DATA, 2).forEach(in -> data.putIfAbsent(in.u16(), in.rest()));
    return data;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AdvertisingData data && Arrays.equals(bytes, data.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  /** The {@link #bytes} in hex. */
  @Override
  public String toString() {
    return HexFormat.of().formatHex(bytes);
  }

  private Optional<String> firstText(int type) {
    for (byte[] value : fields(type)) {
      String text = Text.fromUtf8(value);
      if (!text.isEmpty()) {
        return Optional.of(text);
      }
    }
    return Optional.empty();
  }

  private Stream<ByteReader> readers(int type, int leastSize) {
    return fields(type).stream()
        .filter(value -> value.length >= leastSize)
        .map(ByteReader::littleEndian);
  }
}
