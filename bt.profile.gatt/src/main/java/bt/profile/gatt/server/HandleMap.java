package bt.profile.gatt.server;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Storage;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.common.Stored;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

  private final Set<Long> inUse = new HashSet<>();
  private boolean loaded;

  HandleMap(Storage storage) {
    this.storage = storage;
  }

  /** Not before the first use: until then a predecessor may still be writing. */
  private void load() {
    try {
      storage.get(KEY).ifPresent(this::read);
    } catch (MalformedPacketException e) {
      reserved.clear();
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
      reserved.remove(key);
      range = findRoom(layout.size());
      reserved.put(key, range);
    }
    inUse.add(key);
    return new Reservation(key, range);
  }

  void release(Reservation reservation) {
    inUse.remove(reservation.key());
  }

  void save() {
    if (loaded) {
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
  private Range findRoom(int size) {
    List<Range> kept = inOrder();
    Iterator<Long> absent =
        reserved.keySet().stream().filter(key -> !inUse.contains(key)).iterator();
    Range room = firstGap(kept, size);
    while (kept.size() >= LIMIT || room.last() > Range.ALL.last()) {
      if (!absent.hasNext()) {
        throw new IllegalArgumentException("the database has no room for " + size + " handles");
      }
      kept.remove(reserved.get(absent.next()));
      room = firstGap(kept, size);
    }
    reserved.values().retainAll(new HashSet<>(kept));
    return room;
  }

  private static Range firstGap(List<Range> taken, int size) {
    int first = FIRST_HANDLE;
    for (Range range : taken) {
      if (range.first() - first >= size) {
        break;
      }
      first = range.last() + 1;
    }
    return new Range(first, first + size - 1);
  }

  private List<Range> inOrder() {
    List<Range> ranges = new ArrayList<>(reserved.values());
    ranges.sort(Comparator.comparingInt(Range::first));
    return ranges;
  }

  private void read(byte[] stored) {
    ByteReader in = Stored.reader(stored, VERSION);
    while (in.hasRemaining()) {
      reserved.put(in.u64(), Range.read(in));
    }
    int free = FIRST_HANDLE;
    for (Range range : inOrder()) {
      if (range.first() < free || !range.isValid()) {
        throw new MalformedPacketException("ranges that overlap");
      }
      free = range.last() + 1;
    }
  }
}
