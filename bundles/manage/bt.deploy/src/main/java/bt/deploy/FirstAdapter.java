package bt.deploy;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.deploy.store.LauncherServices;
import bt.deploy.store.TimeLimit;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.util.tracker.ServiceTracker;

/** Tells the launcher when the start is over: the adapter is on, has failed, or is to stay off. */
@Component(property = LauncherServices.ADAPTER)
public final class FirstAdapter implements BooleanSupplier {
  private static final long POLL_MILLIS = 10;
  private static final Set<AdapterState> SETTLED =
      Set.of(AdapterState.ON, AdapterState.BLE_ON, AdapterState.OFF);

  private final BundleContext context;

  @Activate
  public FirstAdapter(BundleContext context) {
    this.context = context;
  }

  @Override
  public boolean getAsBoolean() {
    ServiceTracker<Adapter, Adapter> tracker = new ServiceTracker<>(context, Adapter.class, null);
    tracker.open();
    try {
      if (tracker.waitForService(TimeLimit.of(context).length().toMillis()) == null) {
        return false;
      }
      while (!tracker.getTracked().values().stream().allMatch(FirstAdapter::hasSettled)) {
        Thread.sleep(POLL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      tracker.close();
    }
    return true;
  }

  private static boolean hasSettled(Adapter adapter) {
    // An adapter is OFF too before its thread has begun, which a request waits for.
    return SETTLED.contains(adapter.status().state())
        && adapter
            .dump()
            .handle((dump, failure) -> SETTLED.contains(adapter.status().state()))
            .join();
  }
}
