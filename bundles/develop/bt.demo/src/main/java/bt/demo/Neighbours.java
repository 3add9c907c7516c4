package bt.demo;

import bt.api.adapter.Adapter;
import bt.api.io.Text;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationEvent;
import org.osgi.service.cm.ConfigurationListener;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Keeps a simulated car and sensor on the air while some adapter's transport is {@code virtual}.
 */
@Component(immediate = true, service = ConfigurationListener.class)
public final class Neighbours implements ConfigurationListener {
  private static final Logger LOG = System.getLogger(Neighbours.class.getName());
  private static final String VIRTUAL = "virtual";

  private final BundleContext context;
  private final ConfigurationAdmin admin;
  private final Map<String, VirtualAdapter> present = new HashMap<>();
  private boolean active = true;

  @Activate
  public Neighbours(BundleContext context, @Reference ConfigurationAdmin admin) {
    this.context = context;
    this.admin = admin;
    reconcile();
  }

  @Deactivate
  synchronized void deactivate() {
    active = false;
    reconcile();
  }

  @Override
  public void configurationEvent(ConfigurationEvent event) {
    if (Adapter.FACTORY_PID.equals(event.getFactoryPid())) {
      reconcile();
    }
  }

  /** Whether the device with this id is due, given each adapter's transport by its PID. */
  static boolean wants(String id, Map<String, String> transports) {
    String own = VirtualAdapter.transportOf(id);
    boolean idIsFree = transports.getOrDefault(Adapter.FACTORY_PID + "~" + id, own).equals(own);
    return idIsFree && transports.containsValue(VIRTUAL);
  }

  private synchronized void reconcile() {
    keep(Car.ID, adapter -> new Car(new LoggingDriver()).start(adapter, Map.of()));
    keep(Sensor.ID, adapter -> new Sensor().start(adapter, Map.of()));
  }

  private void keep(String id, Starter starter) {
    try {
      if (!active || !wants(id, transports())) {
        VirtualAdapter leaving = present.remove(id);
        if (leaving != null) {
          leaving.close();
        }
      } else if (!present.containsKey(id)) {
        VirtualAdapter adapter = new VirtualAdapter(context, admin, id);
        present.put(id, adapter);
        starter.start(adapter);
      }
    } catch (IOException | InvalidSyntaxException e) {
      LOG.log(Level.WARNING, "cannot set up the simulated " + id + ": " + e.getMessage());
    }
  }

  private interface Starter {
    void start(VirtualAdapter adapter) throws IOException;
  }

  private Map<String, String> transports() throws IOException, InvalidSyntaxException {
    Configuration[] adapters =
        admin.listConfigurations("(service.factoryPid=" + Adapter.FACTORY_PID + ")");
    Map<String, String> transports = new HashMap<>();
    for (Configuration adapter : Objects.requireNonNullElse(adapters, new Configuration[0])) {
      try {
        Object transport = adapter.getProperties().get("transport");
        transports.put(
            adapter.getPid(), transport == null ? VIRTUAL : transport.toString().strip());
      } catch (IllegalStateException deletedMeanwhile) {
        // The event of its deletion is on the way.
      }
    }
    return transports;
  }

  private static final class LoggingDriver implements Car.Driver {
    @Override
    public void seesPasskey(String digits) {
      LOG.log(Level.INFO, "the car shows the pairing code " + digits);
    }

    @Override
    public void seesDisplay(Car.Display display) {
      String state = display.state().name().toLowerCase(Locale.ROOT);
      LOG.log(
          Level.INFO, Text.printable("the car shows [" + state + "] " + display.text()).strip());
    }
  }
}
