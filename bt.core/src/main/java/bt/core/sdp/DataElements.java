package bt.core.sdp;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.io.Text;
import bt.api.sdp.DataElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Data elements on the wire (3). */
public final class DataElements {
  static final int DEPTH_LIMIT = 16;

  private static final int NIL = 0;
  private static final int UNSIGNED = 1;
  private static final int SIGNED = 2;
  private static final int UUID_TYPE = 3;
  private static final int TEXT = 4;
  private static final int BOOLEAN = 5;
  private static final int SEQUENCE = 6;
  private static final int ALTERNATIVES = 7;
  private static final int URL = 8;

  /** Size indexes from here on say how many bytes give the length. */
  private static final int LENGTH_8 = 5;

  private DataElements() {}

  static DataElement read(ByteReader in) {
    return read(in, 0);
  }

  /** Throws {@link IllegalArgumentException} for a number of a size that SDP lacks. */
  public static byte[] encode(DataElement element) {
    return write(ByteWriter.bigEndian(), element).toArray();
  }

  /** A record as the sequence of its ids and values. */
  public static DataElement attributeList(Map<Integer, DataElement> attributes) {
    return new DataElement.Sequence(
        attributes.entrySet().stream()
            .flatMap(entry -> Stream.of(DataElement.u16(entry.getKey()), entry.getValue()))
            .toList());
  }

  static ByteWriter write(ByteWriter out, DataElement element) {
    if (element instanceof DataElement.Unsigned number) {
      return writeNumber(out, UNSIGNED, number.size(), number.value());
    } else if (element instanceof DataElement.Signed number) {
      return writeNumber(out, SIGNED, number.size(), number.value());
    } else if (element instanceof DataElement.Wide number) {
      return out.u8(fixedHeader(number.signed() ? SIGNED : UNSIGNED, 16))
          .u64(number.high())
          .u64(number.low());
    } else if (element instanceof DataElement.Uuid uuid) {
      return out.u8(fixedHeader(UUID_TYPE, Uuids.shortForm(uuid.value()).isPresent() ? 2 : 16))
          .uuid(uuid.value());
    } else if (element instanceof DataElement.Bool bool) {
      return writeNumber(out, BOOLEAN, 1, bool.value() ? 1 : 0);
    } else if (element instanceof DataElement.Octets text) {
      return writeSized(out, TEXT, text.value());
    } else if (element instanceof DataElement.Url url) {
      return writeSized(out, URL, url.value().getBytes(UTF_8));
    } else if (element instanceof DataElement.Nil) {
      return out.u8(NIL);
    }
    ByteWriter items = ByteWriter.bigEndian();
    element.items().forEach(item -> write(items, item));
    return writeSized(
        out, element instanceof DataElement.Sequence ? SEQUENCE : ALTERNATIVES, items.toArray());
  }

  private static DataElement read(ByteReader in, int depth) {
    int header = in.u8();
    int type = header >> 3;
    int sizeIndex = header & 0b111;
    if (header == NIL) {
      return new DataElement.Nil();
    }
    boolean hasLength = type == TEXT || type >= SEQUENCE;
    if (hasLength != (sizeIndex >= LENGTH_8)
        || (type == BOOLEAN && sizeIndex != 0)
        || depth > DEPTH_LIMIT) {
      throw new MalformedPacketException(
          "data element 0x%02X at depth %d".formatted(header, depth));
    }
    ByteReader value =
        in.slice(
            hasLength ? (int) unsigned(in.slice(1 << (sizeIndex - LENGTH_8))) : 1 << sizeIndex);
    return switch (type) {
      case UNSIGNED, SIGNED -> readNumber(value, type == SIGNED);
      case UUID_TYPE -> new DataElement.Uuid(value.uuid(value.remaining()));
      case TEXT -> new DataElement.Octets(value.rest());
      case BOOLEAN -> new DataElement.Bool(value.u8() != 0);
      case SEQUENCE -> new DataElement.Sequence(readItems(value, depth));
      case ALTERNATIVES -> new DataElement.Alternatives(readItems(value, depth));
      case URL -> new DataElement.Url(Text.fromUtf8(value.rest()));
      default -> throw new MalformedPacketException("data element of type " + type);
    };
  }

  private static List<DataElement> readItems(ByteReader in, int depth) {
    List<DataElement> items = new ArrayList<>();
    while (in.hasRemaining()) {
      items.add(read(in, depth + 1));
    }
    return items;
  }

  private static DataElement readNumber(ByteReader in, boolean signed) {
    int size = in.remaining();
    if (size == 16) {
      return new DataElement.Wide(signed, in.u64(), in.u64());
    }
    int spare = Long.SIZE - 8 * size;
    return signed
        ? new DataElement.Signed(size, unsigned(in) << spare >> spare)
        : new DataElement.Unsigned(size, unsigned(in));
  }

  private static long unsigned(ByteReader in) {
    long value = 0;
    while (in.hasRemaining()) {
      value = value << 8 | in.u8();
    }
    return value;
  }

  private static int fixedHeader(int type, int size) {
    return type << 3 | Integer.numberOfTrailingZeros(size);
  }

  private static ByteWriter writeNumber(ByteWriter out, int type, int size, long value) {
    if (Integer.bitCount(size) != 1 || size < 0 || size > Long.BYTES) {
      throw new IllegalArgumentException(
          "a number in a service record takes 1, 2, 4 or 8 bytes, not " + size);
    }
    return out.u8(fixedHeader(type, size))
        .bytes(ByteWriter.bigEndian().u64(value).toArray(), Long.BYTES - size, size);
  }

  private static ByteWriter writeSized(ByteWriter out, int type, byte[] value) {
    int header = type << 3 | LENGTH_8;
    if (value.length <= 0xFF) {
      return out.u8(header).u8(value.length).bytes(value);
    }
    return (value.length <= 0xFFFF
            ? out.u8(header + 1).u16(value.length)
            : out.u8(header + 2).u32(value.length))
        .bytes(value);
  }
}
