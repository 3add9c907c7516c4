package bt.core.adapter.power;

import bt.api.le.Advertisement;
import bt.api.le.ScanListener;
import bt.api.profile.Services;
import bt.core.adapter.context.AdapterContext;
import bt.core.le.LeRequests;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads applications' scan listeners and advertisements, on the thread that changed them. */
final class LeRequestTracker {
  private static final Logger LOG = System.getLogger(LeRequestTracker.class.getName());

  private final Runnable changed;
  private Supplier<List<ScanListener>> listeners = List::of;
  private Supplier<List<Advertisement>> advertisements = List::of;
  private long begun;
  private long taken;
  private volatile LeRequests current = LeRequests.NONE;

  LeRequestTracker(AdapterContext context, Runnable changed) {
    this.changed = context.onStack(changed);
    Services<ScanListener> scans = context.track(ScanListener.class, this::read);
    Services<Advertisement> adverts = context.track(Advertisement.class, this::read);
    synchronized (this) {
      listeners = scans::all;
      advertisements = adverts::all;
    }
    read();
  }

  LeRequests current() {
    return current;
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
    LeRequests requests =
        new LeRequests(
            readAll(scans, LeRequests.Scan::of), readAll(adverts, LeRequests.Advert::of));
    synchronized (this) {
      if (reading < taken) {
        return;
      }
      taken = reading;
      current = requests;
    }
    changed.run();
  }

  private static <S, W> List<W> readAll(List<S> services, Function<S, W> read) {
    List<W> requests = new ArrayList<>();
    for (S service : services) {
      try {
        requests.add(read.apply(service));
      } catch (RuntimeException e) {
        LOG.log(Level.WARNING, service.getClass().getName() + " failed, and is passed over", e);
      }
    }
    return requests;
  }
}
