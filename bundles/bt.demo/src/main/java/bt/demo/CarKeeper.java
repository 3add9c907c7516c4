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
import org.jspecify.annotations.Nullable;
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

/** Keeps a simulated car on the air for as long as some adapter's transport is {@code virtual}. */
@Component(immediate = true, service = ConfigurationListener.class)
public final class CarKeeper implements ConfigurationListener {
  private static final Logger LOG = System.getLogger(CarKeeper.class.getName());
  private static final String VIRTUAL = "virtual";
  private static final String CAR_PID = Adapter.FACTORY_PID + "~" + Car.ID;

  private final BundleContext context;
  private final ConfigurationAdmin admin;
  private @Nullable VirtualAdapter car;
  private boolean active = true;

  @Activate
  public CarKeeper(BundleContext context, @Reference ConfigurationAdmin admin) {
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

  /** Whether the car is due, given each adapter's transport by its PID. */
  static boolean wantsCar(Map<String, String> transports) {
    String own = VirtualAdapter.transportOf(Car.ID);
    boolean idIsFree = transports.getOrDefault(CAR_PID, own).equals(own);
    return idIsFree && transports.containsValue(VIRTUAL);
  }

  private synchronized void reconcile() {
    try {
      boolean wanted = active && wantsCar(transports());
      VirtualAdapter present = car;
      if (wanted && present == null) {
        car = new VirtualAdapter(context, admin, Car.ID);
        new Car(new LoggingDriver()).start(car, Map.of());
      } else if (!wanted && present != null) {
        car = null;
        present.close();
      }
    } catch (IOException | InvalidSyntaxException e) {
      LOG.log(Level.WARNING, "cannot set up the simulated car: " + e.getMessage());
    }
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
