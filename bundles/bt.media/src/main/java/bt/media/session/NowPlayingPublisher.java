package bt.media.session;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.media.MediaSession;
import bt.api.media.NowPlaying;
import java.util.Map;
import java.util.function.Function;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.util.tracker.ServiceTracker;

/** Publishes a {@link NowPlaying} for each adapter, over the sessions that serve that adapter. */
@Component(service = {})
public final class NowPlayingPublisher {
  private final ServiceTracker<Adapter, Registration> adapters;

  @Activate
  public NowPlayingPublisher(BundleContext context) {
    adapters = track(context, Adapter.class, adapter -> publish(context, adapter));
  }

  @Deactivate
  void deactivate() {
    adapters.close();
  }

  private static Registration publish(BundleContext context, ServiceReference<Adapter> adapter) {
    String id = String.valueOf(adapter.getProperty(Adapter.ID));
    SessionPicker picker = new SessionPicker();
    ServiceTracker<MediaSession, Registration> sessions =
        track(context, MediaSession.class, session -> enter(context, session, id, picker));
    ServiceRegistration<NowPlaying> service =
        context.registerService(
            NowPlaying.class, picker, FrameworkUtil.asDictionary(Map.of(Adapter.ID, id)));
    return () -> {
      service.unregister();
      sessions.close();
    };
  }

  private static Registration enter(
      BundleContext context,
      ServiceReference<MediaSession> reference,
      String adapterId,
      SessionPicker picker) {
    Object only = reference.getProperty(Adapter.ID);
    MediaSession session =
        only == null || only.equals(adapterId) ? context.getService(reference) : null;
    if (session == null) {
      return () -> {};
    }
    Registration member = picker.add(session);
    return () -> {
      member.close();
      context.ungetService(reference);
    };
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
