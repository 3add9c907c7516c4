package bt.testkit;

import bt.api.Registration;
import bt.api.Watchable;
import bt.api.profile.Services;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** The services of a {@link FakeStack}, and the profiles that track them. */
final class FakeRegistry {
  private record Entry(Class<?> type, Object service, int ranking, long order) {}

  private final List<Entry> entries = new ArrayList<>();
  private final List<Tracker<?>> trackers = new ArrayList<>();
  private long added;

  <T> Registration add(Class<T> type, T service, int ranking) {
    Entry entry = new Entry(type, service, ranking, added++);
    entries.add(entry);
    refresh(type);
    return () -> {
      if (entries.removeIf(other -> other.order() == entry.order())) {
        refresh(type);
      }
    };
  }

  <T> List<T> all(Class<T> type) {
    return entries.stream()
        .filter(entry -> entry.type().equals(type))
        .sorted(Comparator.comparingInt(Entry::ranking).reversed())
        .map(entry -> type.cast(entry.service()))
        .toList();
  }

  <T> Services<T> track(Class<T> type, Executor thread, Runnable changed) {
    Tracker<T> tracker = new Tracker<>(type, thread, changed);
    trackers.add(tracker);
    tracker.refresh();
    return tracker;
  }

  private void refresh(Class<?> type) {
    trackers.stream().filter(tracker -> tracker.type.equals(type)).forEach(Tracker::refresh);
  }

  private final class Tracker<T> implements Services<T> {
    private final Class<T> type;
    private final Executor thread;
    private final Runnable changed;
    private final List<Registration> watches = new ArrayList<>();
    private boolean callPending;
    private boolean closed;

    Tracker(Class<T> type, Executor thread, Runnable changed) {
      this.type = type;
      this.thread = thread;
      this.changed = changed;
    }

    @Override
    public List<T> all() {
      return closed ? List.of() : FakeRegistry.this.all(type);
    }

    @Override
    public void forEach(Consumer<? super T> action) {
      for (T service : all()) {
        try {
          action.accept(service);
        } catch (RuntimeException e) {
          System.getLogger(FakeRegistry.class.getName())
              .log(Level.WARNING, "a " + type.getSimpleName() + " failed: " + e);
        }
      }
    }

    @Override
    public void close() {
      closed = true;
      trackers.remove(this);
      watches.forEach(Registration::close);
    }

    void refresh() { // A service that stays is never without a watch.
      List<Registration> former = List.copyOf(watches);
      watches.clear();
      forEach(
          service -> {
            if (service instanceof Watchable watchable) {
              watches.add(watchable.watch(this::signal));
            }
          });
      former.forEach(Registration::close);
      signal();
    }

    private void signal() {
      if (!callPending) {
        callPending = true;
        thread.execute(
            () -> {
              callPending = false;
              if (!closed) {
                changed.run();
              }
            });
      }
    }
  }
}
