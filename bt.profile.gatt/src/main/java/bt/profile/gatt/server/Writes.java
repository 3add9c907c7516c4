package bt.profile.gatt.server;

import bt.api.gatt.Attribute;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Fields;
import bt.profile.gatt.work.Steps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One client's writes, with its prepare queue (3.4.5 and 3.4.6). */
final class Writes {
  static final int PART_LIMIT = 256;
  static final int BYTE_LIMIT = 4096;

  private static final int CANCEL = 0x00;
  private static final int COMMIT = 0x01;

  private record Part(Entry entry, int offset, byte[] value) {}

  private record Whole(Entry entry, ByteWriter value) {}

  private final Session session;
  private final List<Part> prepared = new ArrayList<>();

  Writes(Session session) {
    this.session = session;
  }

  void handOver(ByteWriter out) {
    Fields.writeList(
        out,
        prepared,
        (same, part) ->
            Fields.writeBytes(same.u16(part.entry().handle()).u16(part.offset()), part.value()));
  }

  /** A part whose attribute has gone gets a stand-in, so that Execute fails. */
  void takeOver(ByteReader in) {
    Fields.readEach(
        in,
        () -> {
          int handle = in.u16();
          Entry entry =
              session
                  .database()
                  .find(handle)
                  .orElseGet(() -> Entry.value(handle, Types.CHARACTERISTIC, null, null));
          prepared.add(new Part(entry, in.u16(), Fields.readBytes(in)));
        });
  }

  CompletableFuture<ByteWriter> write(ByteReader in) {
    return session
        .database()
        .at(in.u16())
        .write(session, in.rest())
        .thenApply(unused -> Opcode.pdu(Opcode.responseTo(Opcode.WRITE)));
  }

  /** Returns whether the command was allowed. */
  boolean command(ByteReader in) {
    Optional<Entry> entry = session.database().find(in.u16());
    return entry.isPresent() && entry.get().command(session, in.rest());
  }

  ByteWriter prepare(ByteReader in) {
    int handle = in.u16();
    int offset = in.u16();
    byte[] value = in.rest();
    Entry entry = session.database().at(handle);
    entry.writerFor(session);
    int bytes = prepared.stream().mapToInt(part -> part.value().length).sum();
    if (prepared.size() == PART_LIMIT || bytes + value.length > BYTE_LIMIT) {
      throw new Refusal(AttError.PREPARE_QUEUE_FULL, handle);
    }
    prepared.add(new Part(entry, offset, value));
    return Opcode.pdu(Opcode.responseTo(Opcode.PREPARE_WRITE)).u16(handle).u16(offset).bytes(value);
  }

  CompletableFuture<ByteWriter> execute(ByteReader in) {
    int flags = in.u8();
    in.expectEnd();
    if (flags != CANCEL && flags != COMMIT) {
      throw new MalformedPacketException("reserved flags");
    }
    List<Part> parts = flags == COMMIT ? List.copyOf(prepared) : List.of();
    prepared.clear();
    return Steps.each(join(parts), whole -> whole.entry().write(session, whole.value().toArray()))
        .thenApply(unused -> Opcode.pdu(Opcode.responseTo(Opcode.EXECUTE_WRITE)));
  }

  /** Checks everything before any handler runs. A part at offset 0 begins a value. */
  private List<Whole> join(List<Part> parts) {
    List<Whole> wholes = new ArrayList<>();
    Map<Integer, Whole> latest = new HashMap<>();
    for (Part part : parts) {
      int handle = part.entry().handle();
      if (!session.database().at(handle).equals(part.entry())) {
        throw new Refusal(AttError.INVALID_HANDLE, handle);
      }
      part.entry().writerFor(session);
      Whole whole = latest.get(handle);
      if (whole == null || part.offset() == 0) {
        whole = new Whole(part.entry(), ByteWriter.littleEndian());
        latest.put(handle, whole);
        wholes.add(whole);
      }
      if (part.offset() != whole.value().size()) {
        throw new Refusal(AttError.INVALID_OFFSET, handle);
      }
      if (whole.value().bytes(part.value()).size() > Attribute.VALUE_LIMIT) {
        throw new Refusal(AttError.INVALID_ATTRIBUTE_VALUE_LENGTH, handle);
      }
    }
    return wholes;
  }
}
