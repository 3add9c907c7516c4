package bt.core.osgi;

import bt.api.Scheduler;
import bt.api.adapter.Adapter;
import bt.core.adapter.ManagedAdapter;
import bt.core.adapter.context.AdapterConfig;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Makes an adapter for each configuration of the factory {@value Adapter#FACTORY_PID}. */
@Component(
    name = Adapter.FACTORY_PID,
    configurationPolicy = ConfigurationPolicy.REQUIRE,
    immediate = true,
    service = {})
public final class AdapterComponent {
  private final String id;
  private final Path home;
  private final ManagedAdapter adapter;

  /** A published scheduler, which only tests have, takes the place of the system's clock. */
  @Activate
  public AdapterComponent(
      BundleContext context,
      Map<String, Object> properties,
      @Reference(
              name = "clock",
              cardinality = ReferenceCardinality.OPTIONAL,
              policyOption = ReferencePolicyOption.GREEDY)
          @Nullable Scheduler clock) {
    id = idOf(String.valueOf(properties.get(Constants.SERVICE_PID)));
    home = homeOf(context);
    ServiceBoard board = new ServiceBoard(context, id);
    adapter =
        new ManagedAdapter(
            new AdapterConfig(id, home, properties), Optional.ofNullable(clock), board);
    adapter.start();
  }

  @Modified
  void modified(Map<String, Object> properties) {
    adapter.configure(new AdapterConfig(id, home, properties));
  }

  @Deactivate
  void deactivate() {
    adapter.close();
  }

  /** A named factory configuration has the PID {@code bt.adapter~NAME}. */
  private static String idOf(String pid) {
    return pid.length() > Adapter.FACTORY_PID.length()
        ? pid.substring(Adapter.FACTORY_PID.length() + 1)
        : Adapter.DEFAULT_ID;
  }

  /** In a framework that our launcher did not start, the bundle's own data folder serves. */
  private static Path homeOf(BundleContext context) {
    String configured = context.getProperty(Adapter.HOME);
    return (configured != null ? Path.of(configured) : context.getDataFile("").toPath())
        .toAbsolutePath();
  }
}
