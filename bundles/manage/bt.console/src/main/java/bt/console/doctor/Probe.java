package bt.console.doctor;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.command.Invocation;
import bt.console.Poll;
import bt.console.ServiceUse;
import bt.console.settings.AdapterSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.Configuration;
import org.osgi.service.cm.ConfigurationAdmin;

/** Turns a controller on and off again, through a throw-away adapter that no device can reach. */
final class Probe {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Map<String, String> ALONE =
      Map.of(
          ".probe",
          "true",
          "profiles",
          "",
          "scan.mode",
          "none",
          "autostart",
          "false",
          "recovery",
          "false",
          "reconnect",
          "false");

  /** What in a home is the stack's own. */
  private static final Set<String> NOT_LENT = Set.of("run", "store", "bundles", "drop", "trust");

  private final BundleContext context;
  private final ConfigurationAdmin admin;
  private final Invocation user;
  private final Map<String, String> settings;
  private final String store;
  private int probes;

  Probe(
      BundleContext context,
      ConfigurationAdmin admin,
      Invocation user,
      Map<String, String> configured) {
    this.context = context;
    this.admin = admin;
    this.user = user;
    store = configured.getOrDefault("store", "store/" + Adapter.DEFAULT_ID);
    settings = new HashMap<>(configured);
    settings.keySet().removeIf(key -> key.matches("snoop|store|user\\..*"));
    settings.putAll(ALONE);
  }

  /** Lets chip drivers find the home's files, such as firmware, in the scratch home. */
  void useHome(Path home, Path scratch) throws IOException {
    for (String name : Objects.requireNonNullElse(home.toFile().list(), new String[0])) {
      if (!NOT_LENT.contains(name) && Files.notExists(scratch.resolve(name))) {
        Files.createSymbolicLink(scratch.resolve(name), home.resolve(name));
      }
    }
    // A chip without an address is given one from the store, and keeps it while it has power. With
    // any other store than the stack's, bonds would be made under an address that does not last.
    settings.put("store", home.resolve(store).toString());
  }

  /** Throws {@link BluetoothException} with the adapter's reason if it does not come on. */
  Identity run(String spec) throws IOException, InterruptedException {
    String id = "doctor" + ++probes;
    settings.put(AdapterSettings.TRANSPORT, spec);
    Configuration configuration = admin.getFactoryConfiguration(Adapter.FACTORY_PID, id, "?");
    configuration.update(FrameworkUtil.asDictionary(new HashMap<>(settings)));
    try {
      Poll.until(PATIENCE, () -> find(id).isPresent());
      Adapter adapter =
          find(id)
              .orElseThrow(() -> new IOException("the core made no adapter; see the log above"));
      user.await(adapter.enable());
      return Identity.in(user.await(adapter.dump()))
          .orElseThrow(
              () ->
                  new BluetoothException(
                      BluetoothException.Reason.DISCONNECTED,
                      adapter.status().failure().orElse("the controller went away")));
    } finally {
      configuration.delete();
      // The next try needs the port.
      Poll.until(PATIENCE, () -> find(id).isEmpty());
    }
  }

  private Optional<Adapter> find(String id) {
    return ServiceUse.ranked(context, Adapter.class, "(" + Adapter.ID + "=" + id + ")").stream()
        .findFirst()
        .map(context::getService);
  }
}
