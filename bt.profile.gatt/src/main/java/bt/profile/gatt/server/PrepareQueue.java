package bt.profile.gatt.server;

import bt.api.gatt.Attribute;
import bt.api.io.ByteWriter;
import bt.api.state.Kept;
import bt.profile.gatt.att.AttError;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** The parts of values that one client has prepared to write (3.4.6). */
final class PrepareQueue {
  private static final int PART_LIMIT = 256;
  private static final int BYTE_LIMIT = 4096;

  record Write(LocalAttribute attribute, ByteWriter value) {}

  private record Part(int handle, int offset, byte[] value) {}

  private final @Kept List<Part> parts = new ArrayList<>();

  /** So that no value reaches another attribute that has come to have the handle. */
  private final Map<Integer, LocalAttribute> meant = new HashMap<>();

  void add(LocalAttribute attribute, int offset, byte[] value) {
    int bytes = parts.stream().mapToInt(part -> part.value().length).sum();
    if (parts.size() >= PART_LIMIT || bytes + value.length > BYTE_LIMIT) {
      throw new Refusal(AttError.PREPARE_QUEUE_FULL, attribute.handle());
    }
    meant.putIfAbsent(attribute.handle(), attribute);
    parts.add(new Part(attribute.handle(), offset, value));
  }

  void clear() {
    parts.clear();
    meant.clear();
  }

  /**
   * The whole values, or a {@link Refusal}. A part at offset 0 begins a value.
   *
   * @param writable gives the attribute at a handle, if the client may write it
   */
  List<Write> join(IntFunction<LocalAttribute> writable) {
    List<Write> writes = new ArrayList<>();
    Map<Integer, Write> latest = new HashMap<>();
    for (Part part : parts) {
      LocalAttribute attribute = writable.apply(part.handle());
      if (!attribute.equals(meant.getOrDefault(part.handle(), attribute))) {
        throw new Refusal(AttError.INVALID_HANDLE, part.handle());
      }
      Write write = latest.get(part.handle());
      if (write == null || part.offset() == 0) {
        write = new Write(attribute, ByteWriter.littleEndian());
        latest.put(part.handle(), write);
        writes.add(write);
      }
      if (part.offset() != write.value().size()) {
        throw new Refusal(AttError.INVALID_OFFSET, part.handle());
      }
      if (write.value().bytes(part.value()).size() > Attribute.VALUE_LIMIT) {
        throw new Refusal(AttError.INVALID_ATTRIBUTE_VALUE_LENGTH, part.handle());
      }
    }
    return writes;
  }
}
