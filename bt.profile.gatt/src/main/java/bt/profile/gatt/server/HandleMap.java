package bt.profile.gatt.server;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Storage;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.common.Stored;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gives each service the handles that it had before, by keeping them reserved while it is away. */
final class HandleMap {
  /** Leaves room for the built-in services to grow. */
  private static final int FIRST_HANDLE = 0x0020;

  private static final int LIMIT = 1024;

  private static final Logger LOG = System.getLogger(HandleMap.class.getName());
  private static final String KEY = "handles";
  private static final int VERSION = 1;

  record Reservation(long key, Range range) {}

  private final Storage storage;

  /** The oldest first. */
  private final Map<Long, Range> reserved = new LinkedHashMap<>();

  private final NavigableSet<Range> inOrder = new TreeSet<>(Comparator.comparingInt(Range::first));
  private final Set<Long> inUse = new HashSet<>();
  private boolean loaded;
  private boolean unsaved;

  HandleMap(Storage storage) {
    this.storage = storage;
  }

  /** Not before the first use: until then a predecessor may still be writing. */
  private void load() {
    try {
      storage.get(KEY).ifPresent(this::read);
    } catch (MalformedPacketException e) {
      reserved.clear();
      inOrder.clear();
      LOG.log(Level.WARNING, "GATT handles start afresh, as the stored ones are unreadable");
    }
  }

  /**
   * Throws {@link IllegalArgumentException} if there is no room.
   *
   * @param former the key that the predecessor gave this very service, if any
   */
  Reservation take(Layout layout, @Nullable Long former) {
    if (!loaded) {
      loaded = true;
      load();
    }
    long key = former != null && !inUse.contains(former) ? former : freeKey(layout.shape());
    Range range = reserved.get(key);
    if (range == null || range.last() - range.first() + 1 != layout.size()) {
      Optional.ofNullable(reserved.remove(key)).ifPresent(inOrder::remove);
      range = gap(inOrder, layout.size()).orElseGet(() -> makeRoom(layout.size()));
      reserved.put(key, range);
      inOrder.add(range);
      unsaved = true;
    }
    inUse.add(key);
    return new Reservation(key, range);
  }

  void release(Reservation reservation) {
    inUse.remove(reservation.key());
  }

  /** Stores what has been taken since the last time. */
  void save() {
    if (unsaved) {
      unsaved = false;
      ByteWriter out = ByteWriter.littleEndian().u8(VERSION);
      reserved.forEach((key, range) -> out.u64(key).bytes(range.toBytes()));
      storage.put(KEY, out.toArray());
    }
  }

  /** Services of one shape are numbered as they come. */
  private long freeKey(byte[] shape) {
    long key = UUID.nameUUIDFromBytes(shape).getMostSignificantBits();
    while (inUse.contains(key)) {
      key++;
    }
    return key;
  }

  /** Gives up as few absent services' handles as it must, the oldest first. */
  private Range makeRoom(int size) {
    NavigableSet<Range> kept = new TreeSet<>(inOrder);
    for (Map.Entry<Long, Range> oldest : reserved.entrySet()) {
      if (!inUse.contains(oldest.getKey())) {
        kept.remove(oldest.getValue());
        Optional<Range> room = gap(kept, size);
        if (room.isPresent()) {
          reserved.values().retainAll(kept);
          inOrder.retainAll(kept);
          return room.get();
        }
      }
    }
    throw new IllegalArgumentException("the database has no room for " + size + " handles");
  }

  private static Optional<Range> gap(NavigableSet<Range> taken, int size) {
    int first = FIRST_HANDLE;
    for (Range range : taken) {
      if (range.first() - first >= size) {
        break;
      }
      first = range.last() + 1;
    }
    return Optional.of(new Range(first, first + size - 1))
        .filter(room -> taken.size() < LIMIT && room.last() <= Range.ALL.last());
  }

  private void read(byte[] stored) {
    ByteReader in = Stored.reader(stored, VERSION);
    while (in.hasRemaining()) {
      reserved.put(in.u64(), Range.read(in));
    }
    int free = FIRST_HANDLE;
    inOrder.addAll(reserved.values());
    for (Range range : inOrder) {
      if (inOrder.size() < reserved.size() || range.first() < free || !range.isValid()) {
        throw new MalformedPacketException("ranges that overlap");
      }
      free = range.last() + 1;
    }
  }
}
