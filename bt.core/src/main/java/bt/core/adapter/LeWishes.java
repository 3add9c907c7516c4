package bt.core.adapter;

import bt.api.Registration;
import bt.api.le.Advertisement;
import bt.api.le.ScanListener;
import bt.api.profile.Services;
import bt.core.le.LeRequests;
import bt.core.runtime.Whiteboard;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads applications' scan listeners and advertisements, on the thread that changed them. */
final class LeWishes implements Registration {
  private static final Logger LOG = System.getLogger(LeWishes.class.getName());

  private final Runnable changed;
  private final List<Registration> trackers = new ArrayList<>();
  private Supplier<List<ScanListener>> listeners = List::of;
  private Supplier<List<Advertisement>> advertisements = List::of;
  private long begun;
  private long taken;
  private volatile LeRequests current = LeRequests.NONE;

  LeWishes(Runnable changed) {
    this.changed = changed;
  }

  void open(Whiteboard whiteboard) {
    Services<ScanListener> scans = whiteboard.track(ScanListener.class, this::read);
    Services<Advertisement> adverts = whiteboard.track(Advertisement.class, this::read);
    synchronized (this) {
      trackers.addAll(List.of(scans, adverts));
      listeners = scans::all;
      advertisements = adverts::all;
    }
    read();
  }

  LeRequests current() {
    return current;
  }

  @Override
  public void close() {
    trackers.forEach(Registration::close);
  }

  /**
   * Without a lock, as an application may hold one of its own. A reading that was overtaken is
   * dropped.
   */
  private void read() {
    long reading;
    List<ScanListener> scans;
    List<Advertisement> adverts;
    synchronized (this) {
      reading = ++begun;
      scans = listeners.get();
      adverts = advertisements.get();
    }
    LeRequests wishes =
        new LeRequests(
            readAll(scans, LeRequests.Scan::of), readAll(adverts, LeRequests.Advert::of));
    synchronized (this) {
      if (reading < taken) {
        return;
      }
      taken = reading;
      current = wishes;
    }
    changed.run();
  }

  private static <S, W> List<W> readAll(List<S> services, Function<S, W> read) {
    List<W> wishes = new ArrayList<>();
    for (S service : services) {
      try {
        wishes.add(read.apply(service));
      } catch (RuntimeException e) {
        LOG.log(Level.WARNING, service.getClass().getName() + " failed, and is passed over", e);
      }
    }
    return wishes;
  }
}
