package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.work.Fields;
import bt.profile.gatt.work.Steps;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One client's reads by handle (3.4.4). */
final class Reads {
  /** The value that a long read began with, so that its parts belong together. */
  private record LongRead(int handle, int nextOffset, byte[] value) {}

  private final Session session;
  private @Nullable LongRead longRead;

  Reads(Session session) {
    this.session = session;
  }

  void handOver(ByteWriter out) {
    Fields.writeList(
        out,
        Stream.ofNullable(longRead).toList(),
        (same, read) ->
            Fields.writeBytes(same.u16(read.handle()).u16(read.nextOffset()), read.value()));
  }

  void takeOver(ByteReader in) {
    Fields.readEach(in, () -> longRead = new LongRead(in.u16(), in.u16(), Fields.readBytes(in)));
  }

  void endLongRead() {
    longRead = null;
  }

  CompletableFuture<ByteWriter> read(int opcode, ByteReader in) {
    int handle = in.u16();
    int offset = opcode == Opcode.READ_BLOB ? in.u16() : 0;
    in.expectEnd();
    Entry entry = session.database().at(handle);
    entry.readerFor(session);
    LongRead begun = longRead;
    endLongRead();
    CompletableFuture<byte[]> whole =
        begun != null && begun.handle() == handle && begun.nextOffset() == offset
            ? completedFuture(begun.value())
            : entry.read(session);
    return whole.thenApply(
        value -> {
          if (offset > value.length) {
            throw new Refusal(AttError.INVALID_OFFSET, handle);
          }
          int count = Math.min(value.length - offset, room());
          if (count == room()) {
            longRead = new LongRead(handle, offset + count, value);
          }
          return Opcode.pdu(Opcode.responseTo(opcode)).bytes(value, offset, count);
        });
  }

  CompletableFuture<ByteWriter> readMultiple(int opcode, ByteReader in) {
    List<Integer> handles = new ArrayList<>(List.of(in.u16(), in.u16()));
    while (in.hasRemaining()) {
      handles.add(in.u16());
    }
    List<Entry> entries = new ArrayList<>();
    for (int handle : handles) {
      Entry entry = session.database().at(handle);
      entry.readerFor(session);
      entries.add(entry);
    }
    boolean withLengths = opcode == Opcode.READ_MULTIPLE_VARIABLE;
    ByteWriter out = Opcode.pdu(Opcode.responseTo(opcode));
    return Steps.whileTrue(
            entries, entry -> entry.read(session).thenApply(value -> add(out, value, withLengths)))
        .thenApply(unused -> out);
  }

  /** Returns whether there is room for more. A length is never cut in two. */
  private boolean add(ByteWriter out, byte[] value, boolean withLength) {
    if (withLength) {
      out.u16(value.length);
    }
    int mtu = session.bearer.mtu();
    out.bytes(value, 0, Math.min(value.length, mtu - out.size()));
    return mtu - out.size() >= (withLength ? 2 : 1);
  }

  private int room() {
    return session.bearer.mtu() - 1;
  }
}
