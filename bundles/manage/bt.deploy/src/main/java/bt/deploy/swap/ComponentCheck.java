package bt.deploy.swap;

import bt.api.profile.Profile;
import bt.api.protocol.ChannelProvider;
import bt.deploy.store.LauncherServices;
import bt.deploy.store.TimeLimit;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** Tells whether a bundle's components work: the bundle is active even if they threw. */
@Component(property = LauncherServices.COMPONENTS)
public final class ComponentCheck implements Function<Bundle, Optional<String>> {
  private static final List<String> RUN_BY_CORE =
      List.of(Profile.class.getName(), ChannelProvider.class.getName());

  private final BundleContext context;
  private final ServiceComponentRuntime runtime;

  @Activate
  public ComponentCheck(BundleContext context, @Reference ServiceComponentRuntime runtime) {
    this.context = context;
    this.runtime = runtime;
  }

  /** Returns what is wrong with an active bundle. */
  @Override
  public Optional<String> apply(Bundle bundle) {
    return TimeLimit.of(context).run("start", () -> check(bundle));
  }

  private void check(Bundle bundle) throws BundleException {
    // A delayed component is made only when its service is used.
    for (ServiceReference<?> service : Bundles.servicesOf(bundle)) {
      if (context.getService(service) != null) {
        context.ungetService(service);
      }
    }
    for (ComponentDescriptionDTO component : runtime.getComponentDescriptionDTOs(bundle)) {
      Collection<ComponentConfigurationDTO> made = runtime.getComponentConfigurationDTOs(component);
      // Declarative Services only logs a class that it cannot load. One that waits may lack an
      // optional import.
      if (made.isEmpty()
          ? isDue(component)
          : made.stream().noneMatch(ComponentCheck::runsOrWaits)) {
        load(bundle, component);
      }
      // Any other component may wait for a service, as applications do for an adapter.
      boolean isProfile = Stream.of(component.serviceInterfaces).anyMatch(RUN_BY_CORE::contains);
      for (ComponentConfigurationDTO each : made) {
        if (each.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
          throw fault(component, "threw " + rootCause(each.failure));
        } else if (isProfile && each.unsatisfiedReferences.length > 0) {
          String reference = each.unsatisfiedReferences[0].name;
          throw fault(component, "lacks the service for its reference " + reference);
        }
      }
    }
  }

  private boolean isDue(ComponentDescriptionDTO component) {
    return runtime.isComponentEnabled(component)
        && !component.configurationPolicy.equals("require");
  }

  private static boolean runsOrWaits(ComponentConfigurationDTO made) {
    return made.state == ComponentConfigurationDTO.ACTIVE
        || made.state == ComponentConfigurationDTO.UNSATISFIED_CONFIGURATION
        || made.unsatisfiedReferences.length > 0;
  }

  private static void load(Bundle bundle, ComponentDescriptionDTO component)
      throws BundleException {
    try {
      Class<?> type = bundle.loadClass(component.implementationClass);
      var unusedMethods = type.getDeclaredMethods();
      var unusedConstructors = type.getConstructors();
    } catch (ClassNotFoundException | LinkageError e) {
      throw fault(component, "cannot be loaded: " + e);
    }
  }

  private static BundleException fault(ComponentDescriptionDTO component, String what) {
    return new BundleException("its component " + component.name + " " + what);
  }

  private static String rootCause(String trace) {
    return trace.replaceFirst("(?s).*\nCaused by: ", "").lines().findFirst().orElse("");
  }
}
