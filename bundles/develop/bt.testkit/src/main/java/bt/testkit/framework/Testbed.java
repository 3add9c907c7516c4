package bt.testkit.framework;

import bt.api.Address;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.BondState;
import bt.testkit.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceRegistration;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** The adapters and services of a running framework, as a test uses them. */
public final class Testbed {
  /** Real time limits must not run out just because the machine is busy. */
  public static final List<String> WIDE_LIMITS =
      List.of(
          "timeout.ble.turning.on=20000",
          "timeout.turning.on=20000",
          "timeout.turning.off=20000",
          "timeout.ble.turning.off=20000",
          "timeout.service=20000");

  private final BundleContext context;

  public Testbed(BundleContext context) {
    this.context = context;
  }

  /** Reads settings that are given as KEY=VALUE. Of two with one key, the last counts. */
  public static Map<String, String> settings(List<String> assignments) {
    Map<String, String> settings = new HashMap<>();
    for (String assignment : assignments) {
      String[] keyAndValue = assignment.split("=", 2);
      if (keyAndValue.length < 2) {
        throw new IllegalArgumentException("'" + assignment + "' is not KEY=VALUE");
      }
      settings.put(keyAndValue[0], keyAndValue[1]);
    }
    return settings;
  }

  /** The filter for the services of one adapter. */
  public static String filter(String adapterId) {
    return "(" + Adapter.ID + "=" + adapterId.replaceAll("[\\\\*()]", "\\\\$0") + ")";
  }

  /** Opens the acceptor's pairing window for one pairing, and waits until both are bonded. */
  public static void pair(
      Adapter caller, Adapter acceptor, Function<Address, CompletableFuture<Void>> call) {
    Await.result(acceptor.openPairingWindow(Duration.ofMinutes(2)));
    Await.result(call.apply(acceptor.status().address().orElseThrow()));
    Address callers = caller.status().address().orElseThrow();
    Await.until(
        acceptor.id() + " is bonded",
        () ->
            acceptor
                .device(callers)
                .filter(device -> device.bondState() == BondState.BONDED)
                .isPresent());
    Await.result(acceptor.openPairingWindow(Duration.ZERO));
  }

  /** Gives an adapter all its settings, which makes it if it is new. */
  public void configure(String adapterId, Map<String, String> settings) {
    try {
      configuration(adapterId).update(FrameworkUtil.asDictionary(settings));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Deletes an adapter's configuration. The adapter goes soon after. */
  public void remove(String adapterId) {
    try {
      configuration(adapterId).delete();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public <T> Registration publish(Class<T> type, T service, Map<String, ?> properties) {
    ServiceRegistration<T> published =
        context.registerService(type, service, FrameworkUtil.asDictionary(properties));
    AtomicBoolean open = new AtomicBoolean(true);
    return () -> {
      if (open.getAndSet(false)) {
        published.unregister();
      }
    };
  }

  /** Waits for a service. */
  public <T> T service(Class<T> type, String filter) {
    Await.until(type.getName() + filter + " is published", () -> !services(type, filter).isEmpty());
    return services(type, filter).get(0);
  }

  /** The services that are there now. */
  public <T> List<T> services(Class<T> type, String filter) {
    try {
      return context.getServiceReferences(type, filter).stream()
          .map(context::getService)
          .filter(Objects::nonNull)
          .toList();
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(e);
    }
  }

  private Configuration configuration(String adapterId) throws IOException {
    return service(ConfigurationAdmin.class, "(objectClass=*)")
        .getFactoryConfiguration(Adapter.FACTORY_PID, adapterId, "?");
  }
}
