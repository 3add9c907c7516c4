package bt.gatt.services;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Event;
import bt.api.gatt.GattService;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Keeps each adapter's services in line with its settings. */
@Component(
    immediate = true,
    service = {})
public final class StandardServices {
  private final BundleContext context;
  private final Map<Adapter, Follower> followers = new ConcurrentHashMap<>();

  @Activate
  public StandardServices(BundleContext context) {
    this.context = context;
  }

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  void addAdapter(Adapter adapter) {
    Follower follower = new Follower(adapter);
    followers.put(adapter, follower);
    follower.start();
  }

  void removeAdapter(Adapter adapter) {
    Follower follower = followers.remove(adapter);
    if (follower != null) {
      follower.stop();
    }
  }

  private final class Follower implements AdapterListener {
    private final Adapter adapter;
    private final List<SettingsService> services;
    private @Nullable Registration listening;

    Follower(Adapter adapter) {
      this.adapter = adapter;
      Function<GattService, Registration> publisher = it -> publish(GattService.class, it);
      services = List.of(new Battery(publisher), new DeviceInformation(publisher));
    }

    /** It listens before it reads, so that no change falls between the two. */
    synchronized void start() {
      listening = publish(AdapterListener.class, this);
      apply();
    }

    synchronized void stop() {
      if (listening != null) {
        listening.close();
        listening = null;
      }
      services.forEach(Registration::close);
    }

    @Override
    public void event(Adapter source, Event event) {
      if (event.type().equals("settings")) {
        apply();
      }
    }

    private synchronized void apply() {
      if (listening != null) {
        services.forEach(service -> service.apply(adapter.settings()));
      }
    }

    private <T> Registration publish(Class<T> type, T service) {
      ServiceRegistration<T> registration =
          context.registerService(
              type, service, FrameworkUtil.asDictionary(Map.of(Adapter.ID, adapter.id())));
      return registration::unregister;
    }
  }
}
