package bt.media.player;

import bt.api.Registration;
import bt.api.Watchable;
import bt.api.Watchers;
import bt.api.media.PlayMode;
import bt.api.media.PlayMode.Repeat;
import bt.api.media.QueueItem;
import bt.media.song.Song;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries in the order of play. One that cannot be played keeps its place, but is passed over
 * and not listed. Nothing slow is done, and no watcher is called, under its lock.
 */
final class PlayQueue implements Watchable {
  /** So many take a few megabytes of a small heap. */
  static final int LIMIT = 10_000;

  /** Tags are read for this many entries from the current one on; the rest show their names. */
  static final int LOOK_AHEAD = 100;

  private final List<Entry> entries;
  private final Random random;
  private final Consumer<String> warnings;
  private final Watchers watchers = new Watchers();
  private final Set<Entry> skipped = new HashSet<>();
  private List<Entry> order;
  private PlayMode mode;
  private Entry current;
  private @Nullable List<QueueItem> items;
  private @Nullable IOException failure;

  /** There is at least one entry. */
  PlayQueue(List<Entry> entries, PlayMode mode, Random random, Consumer<String> warnings) {
    this.entries = List.copyOf(entries);
    this.mode = mode;
    this.random = random;
    this.warnings = warnings;
    order = mode.shuffle() ? shuffled() : this.entries;
    current = order.get(0);
  }

  /** Hears when an entry's track has become better known, or the entry was dropped. */
  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  /** Moves to the first entry that can be played, and gives it ready to play. */
  Song prepareFirst() throws IOException, InterruptedException {
    for (Entry entry = current(); entry != null; entry = next(entry).orElse(null)) {
      try {
        Song song = prepare(entry);
        setCurrent(entry);
        return song;
      } catch (IOException e) {
        skip(entry, e);
      }
    }
    throw failure().orElseGet(() -> new IOException("none of the files can be played"));
  }

  Song prepare(Entry entry) throws IOException, InterruptedException {
    boolean known = entry.isPrepared();
    Song song = entry.prepare();
    if (!known) {
      relist();
    }
    return song;
  }

  /**
   * Reads the tags of the entries that are near, as the queue moves on, until it is interrupted.
   */
  void lookAhead() {
    try {
      while (true) {
        for (Entry entry = awaitUnchecked(); entry != null; entry = unchecked().orElse(null)) {
          check(entry);
        }
        // One announcement for them all, since a car fetches the whole list at each.
        relist();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Drops an entry, and says why, unless the thread has been told to stop. */
  void skip(Entry entry, IOException cause) throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    synchronized (this) {
      if (!skipped.add(entry)) {
        return;
      }
      if (failure == null && (entry.isNamed() || entries.size() == 1)) {
        failure = cause;
      }
      notifyAll();
    }
    if (entries.size() > 1) {
      warnings.accept("skipped: " + cause.getMessage());
    }
    relist();
  }

  /** Why the user did not get all that they named. */
  synchronized Optional<IOException> failure() {
    return failure == null && skipped.size() == entries.size()
        ? Optional.of(new IOException("none of the files can be played"))
        : Optional.ofNullable(failure);
  }

  synchronized Entry current() {
    return current;
  }

  synchronized void setCurrent(Entry entry) {
    current = entry;
    notifyAll();
  }

  synchronized Optional<Entry> find(long id) {
    return id < 1 || id > entries.size()
        ? Optional.empty()
        : Optional.of(entries.get((int) id - 1)).filter(entry -> !skipped.contains(entry));
  }

  /** What plays when the entry has ended by itself. */
  synchronized Optional<Entry> successor(Entry entry) {
    return mode.repeat() == Repeat.ONE && !skipped.contains(entry)
        ? Optional.of(entry)
        : next(entry);
  }

  synchronized Optional<Entry> next(Entry entry) {
    return walk(entry, 1).findFirst();
  }

  synchronized Optional<Entry> previous(Entry entry) {
    return walk(entry, -1).findFirst();
  }

  synchronized PlayMode mode() {
    return mode;
  }

  /** A new shuffle begins with the current entry, so that each of the others is still to come. */
  synchronized void setMode(PlayMode wanted) {
    if (wanted.shuffle() != mode.shuffle()) {
      order = entries;
      if (wanted.shuffle()) {
        order = shuffled();
        Collections.swap(order, 0, order.indexOf(current));
      }
      items = null;
    }
    mode = wanted;
    notifyAll();
  }

  synchronized List<QueueItem> items() {
    if (items == null) {
      items =
          order.stream()
              .filter(entry -> !skipped.contains(entry))
              .map(entry -> new QueueItem(entry.id(), entry.track()))
              .toList();
    }
    return items;
  }

  private void check(Entry entry) throws InterruptedException {
    try {
      entry.check();
    } catch (IOException e) {
      skip(entry, e);
    }
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  private synchronized Entry awaitUnchecked() throws InterruptedException {
    Optional<Entry> entry = unchecked();
    while (entry.isEmpty()) {
      wait();
      entry = unchecked();
    }
    return entry.get();
  }

  private synchronized Optional<Entry> unchecked() {
    return walk(current, 1).limit(LOOK_AHEAD).filter(entry -> entry.song().isEmpty()).findFirst();
  }

  /** The playable entries from the one beside this on. With any repeat it goes round once. */
  private Stream<Entry> walk(Entry from, int step) {
    int size = order.size();
    int start = order.indexOf(from);
    int steps = mode.repeat() != Repeat.OFF ? size : step > 0 ? size - 1 - start : start;
    return IntStream.rangeClosed(1, steps)
        .mapToObj(count -> order.get(Math.floorMod(start + count * step, size)))
        .filter(entry -> !skipped.contains(entry));
  }

  private List<Entry> shuffled() {
    List<Entry> mixed = new ArrayList<>(entries);
    Collections.shuffle(mixed, random);
    return mixed;
  }

  private void relist() {
    synchronized (this) {
      items = null;
    }
    watchers.changed();
  }
}
