package bt.media.session;

import bt.api.Registration;
import bt.api.Threads;
import bt.api.adapter.Adapter;
import bt.api.media.MediaSession;
import bt.api.media.MediaSessions;
import bt.api.media.NowPlaying;
import java.util.Dictionary;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.util.tracker.ServiceTracker;

/** Publishes {@link MediaSessions} and {@link NowPlaying} for each adapter. */
@Component(service = {})
public final class SessionPublisher {
  /** A session's id is its player id in AVRCP, which has 16 bits. */
  private static final int HIGHEST_ID = 0xFFFF;

  /** Threads end by themselves, since last calls are still to be made when we deactivate. */
  private static final int IDLE_SECONDS = 3;

  private final Executor threads =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          Threads.named("bt-media-session"));

  private final ServiceTracker<Adapter, Registration> adapters;

  @Activate
  public SessionPublisher(BundleContext context) {
    adapters = track(context, Adapter.class, adapter -> publish(context, adapter));
  }

  @Deactivate
  void deactivate() {
    adapters.close();
  }

  private Registration publish(BundleContext context, ServiceReference<Adapter> adapter) {
    String id = String.valueOf(adapter.getProperty(Adapter.ID));
    SessionStack stack = new SessionStack(HIGHEST_ID, threads);
    Registration sessions = trackFor(context, id, MediaSession.class, stack::add);
    Registration listeners =
        trackFor(context, id, MediaSessions.Listener.class, stack::addListener);
    Dictionary<String, ?> properties = FrameworkUtil.asDictionary(Map.of(Adapter.ID, id));
    ServiceRegistration<?> manager =
        context.registerService(MediaSessions.class, stack, properties);
    ServiceRegistration<?> nowPlaying =
        context.registerService(NowPlaying.class, new AddressedPlayer(stack), properties);
    return () -> {
      nowPlaying.unregister();
      manager.unregister();
      sessions.close();
      listeners.close();
    };
  }

  /** Enters the services of a type that serve one adapter. */
  private static <T> Registration trackFor(
      BundleContext context, String adapterId, Class<T> type, Function<T, Registration> enter) {
    return track(
            context,
            type,
            reference -> {
              Object only = reference.getProperty(Adapter.ID);
              T service =
                  only == null || only.equals(adapterId) ? context.getService(reference) : null;
              if (service == null) {
                return () -> {};
              }
              Registration entered = enter.apply(service);
              return () -> {
                entered.close();
                context.ungetService(reference);
              };
            })
        ::close;
  }

  /** Holds what {@code arrival} gives for each service of a type, until that service leaves. */
  private static <T> ServiceTracker<T, Registration> track(
      BundleContext context, Class<T> type, Function<ServiceReference<T>, Registration> arrival) {
    ServiceTracker<T, Registration> tracker =
        new ServiceTracker<>(context, type, null) {
          @Override
          public Registration addingService(ServiceReference<T> reference) {
            return arrival.apply(reference);
          }

          @Override
          public void removedService(ServiceReference<T> reference, Registration held) {
            held.close();
          }
        };
    tracker.open();
    return tracker;
  }
}
