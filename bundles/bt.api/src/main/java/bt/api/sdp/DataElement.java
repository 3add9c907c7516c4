package bt.api.sdp;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Uuids;
import bt.api.io.Text;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A value in a service record (Core 5.4, Vol 3, Part B, 3). */
public sealed interface DataElement {
  /** An unsigned number of 1 byte. */
  static DataElement u8(int value) {
    return new Unsigned(1, value);
  }

  /** An unsigned number of 2 bytes. */
  static DataElement u16(int value) {
    return new Unsigned(2, value);
  }

  /** An unsigned number of 4 bytes. */
  static DataElement u32(long value) {
    return new Unsigned(4, value);
  }

  /** The UUID with this assigned number. */
  static DataElement uuid(int assignedNumber) {
    return new Uuid(Uuids.of(assignedNumber));
  }

  static DataElement sequence(DataElement... items) {
    return new Sequence(List.of(items));
  }

  /** The members of a sequence or of alternatives; nothing for any other element. */
  default List<DataElement> items() {
    return List.of();
  }

  /** The null value. */
  record Nil() implements DataElement {}

  /** An unsigned number of 1, 2, 4 or 8 bytes. */
  record Unsigned(int size, long value) implements DataElement {}

  /** A signed number of 1, 2, 4 or 8 bytes. */
  record Signed(int size, long value) implements DataElement {}

  /** A number of 16 bytes. */
  record Wide(boolean signed, long high, long low) implements DataElement {}

  /** A UUID of any length. */
  record Uuid(UUID value) implements DataElement {}

  /** A boolean. */
  record Bool(boolean value) implements DataElement {}

  /** A URL. */
  record Url(String value) implements DataElement {}

  /** A text string. Some profiles put binary data in one, so it keeps its bytes. */
  record Octets(byte[] value) implements DataElement {
    public Octets {
      value = value.clone();
    }

    /** The text in UTF-8. */
    public Octets(String text) {
      this(text.getBytes(UTF_8));
    }

    @Override
    public byte[] value() {
      return value.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Octets octets && Arrays.equals(value, octets.value);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(value);
    }

    /** The bytes read as UTF-8. */
    @Override
    public String toString() {
      return Text.fromUtf8(value);
    }
  }

  /** Elements in order. */
  record Sequence(List<DataElement> items) implements DataElement {
    public Sequence {
      items = List.copyOf(items);
    }
  }

  /** Elements of which one is to be chosen. */
  record Alternatives(List<DataElement> items) implements DataElement {
    public Alternatives {
      items = List.copyOf(items);
    }
  }
}
