package bt.profile.gatt.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Steps;
import java.util.Arrays;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** The requests that search a range of handles (3.4.3, 3.4.4.1 and 3.4.4.9). */
final class Searches {
  private static final int SHORT_UUIDS = 1;
  private static final int LONG_UUIDS = 2;
  private static final int ITEM_LIMIT = 255;

  private Searches() {}

  static ByteWriter findInformation(Session session, ByteReader in) {
    Range range = Range.read(in);
    in.expectEnd();
    Items items = new Items(session.bearer.mtu() - 2);
    for (Entry entry : session.database().in(range)) {
      if (!items.add(item(entry).uuid(entry.type()))) {
        break;
      }
    }
    return response(Opcode.FIND_INFORMATION)
        .u8(items.size == 4 ? SHORT_UUIDS : LONG_UUIDS)
        .bytes(items.found(range));
  }

  /** A value that the client may not read never matches, so that it cannot be guessed. */
  static CompletableFuture<ByteWriter> findByTypeValue(Session session, ByteReader in) {
    Range range = Range.read(in);
    UUID type = in.uuid(2);
    byte[] wanted = normalized(type, in.rest());
    Items items = new Items(session.bearer.mtu() - 1);
    return Steps.whileTrue(
            session.database().in(range, type),
            entry ->
                entry
                    .read(session)
                    .handle(
                        (value, failure) ->
                            !Arrays.equals(value, wanted)
                                || items.add(item(entry).u16(entry.groupEnd()))))
        .thenApply(unused -> response(Opcode.FIND_BY_TYPE_VALUE).bytes(items.found(range)));
  }

  static CompletableFuture<ByteWriter> readByType(Session session, ByteReader in) {
    Range range = Range.read(in);
    UUID type = Types.readLast(in);
    if (!range.equals(Range.ALL)
        && !type.equals(Types.INCLUDE)
        && !type.equals(Types.CHARACTERISTIC)) {
      session.requireSync(range.first());
    }
    Items items = new Items(session.bearer.mtu() - 2);
    return Steps.whileTrue(
            session.database().in(range, type),
            entry -> entry.read(session).thenApply(value -> items.addCut(item(entry), value)))
        // An attribute that cannot be read ends the list, and is an error only as the first.
        .exceptionallyCompose(
            failure -> items.size == 0 ? failedFuture(failure) : completedFuture(null))
        .thenApply(
            unused -> response(Opcode.READ_BY_TYPE).u8(items.size).bytes(items.found(range)));
  }

  static ByteWriter readByGroupType(Session session, ByteReader in) {
    Range range = Range.read(in);
    UUID type = Types.readLast(in);
    Iterable<Entry> groups = session.database().in(range, type);
    if (!isService(type)) {
      throw new Refusal(AttError.UNSUPPORTED_GROUP_TYPE, range.first());
    }
    Items items = new Items(session.bearer.mtu() - 2);
    for (Entry entry : groups) {
      if (!items.add(item(entry).u16(entry.groupEnd()).bytes(entry.declared()))) {
        break;
      }
    }
    return response(Opcode.READ_BY_GROUP_TYPE).u8(items.size).bytes(items.found(range));
  }

  /** Some clients spell every service's UUID in full. */
  private static byte[] normalized(UUID type, byte[] value) {
    return isService(type) && value.length == 16
        ? Types.bytes(ByteReader.littleEndian(value).uuid(16))
        : value;
  }

  private static boolean isService(UUID type) {
    return type.equals(Types.PRIMARY_SERVICE) || type.equals(Types.SECONDARY_SERVICE);
  }

  private static ByteWriter item(Entry entry) {
    return ByteWriter.littleEndian().u16(entry.handle());
  }

  private static ByteWriter response(int request) {
    return Opcode.pdu(Opcode.responseTo(request));
  }

  /** A response's list, whose items all have the size of the first. */
  private static final class Items {
    private final ByteWriter list = ByteWriter.littleEndian();
    private final int room;
    private int size;
    private int valueLength = -1;

    Items(int room) {
      this.room = room;
    }

    /** Adds the item if it belongs, and returns whether another could follow. */
    boolean add(ByteWriter item) {
      if (size != 0 && item.size() != size) {
        return false;
      }
      size = item.size();
      list.bytes(item.toArray());
      return list.size() + size <= room;
    }

    /** Like {@link #add}, with as much of the value as an item holds. */
    boolean addCut(ByteWriter item, byte[] value) {
      if (size != 0 && value.length != valueLength) {
        return false;
      }
      valueLength = value.length;
      int most = Math.min(room, ITEM_LIMIT) - item.size();
      return add(item.bytes(value, 0, Math.min(value.length, most)));
    }

    byte[] found(Range range) {
      if (size == 0) {
        throw new Refusal(AttError.ATTRIBUTE_NOT_FOUND, range.first());
      }
      return list.toArray();
    }
  }
}
