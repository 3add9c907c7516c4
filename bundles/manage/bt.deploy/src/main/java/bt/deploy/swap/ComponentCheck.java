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
    return TimeLimit.of(context).call("start", () -> firstFault(bundle));
  }

  private Optional<String> firstFault(Bundle bundle) {
    Bundles.servicesOf(bundle).forEach(this::wake);
    return runtime.getComponentDescriptionDTOs(bundle).stream()
        .flatMap(component -> fault(bundle, component).stream())
        .findFirst();
  }

  /** A delayed component is made only when its service is used. */
  private void wake(ServiceReference<?> service) {
    if (context.getService(service) != null) {
      context.ungetService(service);
    }
  }

  private Optional<String> fault(Bundle bundle, ComponentDescriptionDTO component) {
    Collection<ComponentConfigurationDTO> made = runtime.getComponentConfigurationDTOs(component);
    // Declarative Services only logs a class that it cannot load. One that waits may lack an
    // optional import.
    boolean runsOrWaits =
        made.isEmpty()
            ? !runtime.isComponentEnabled(component)
                || component.configurationPolicy.equals("require")
            : made.stream()
                .anyMatch(
                    each ->
                        each.state == ComponentConfigurationDTO.ACTIVE
                            || each.state == ComponentConfigurationDTO.UNSATISFIED_CONFIGURATION
                            || each.unsatisfiedReferences.length > 0);
    return (runsOrWaits ? Optional.<String>empty() : unloadable(bundle, component))
        .or(() -> made.stream().flatMap(each -> fault(each).stream()).findFirst());
  }

  private static Optional<String> unloadable(Bundle bundle, ComponentDescriptionDTO component) {
    try {
      Class<?> type = bundle.loadClass(component.implementationClass);
      var unusedMethods = type.getDeclaredMethods();
      var unusedConstructors = type.getConstructors();
      return Optional.empty();
    } catch (ClassNotFoundException | LinkageError e) {
      return Optional.of("its component " + component.name + " cannot be loaded: " + e);
    }
  }

  private static Optional<String> fault(ComponentConfigurationDTO component) {
    String subject = "its component " + component.description.name;
    if (component.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
      return Optional.of(subject + " threw " + rootCause(component.failure));
    }
    // Any other component may wait for a service, as applications do for an adapter.
    boolean isProfile =
        Stream.of(component.description.serviceInterfaces).anyMatch(RUN_BY_CORE::contains);
    return Stream.of(component.unsatisfiedReferences)
        .filter(need -> isProfile)
        .findFirst()
        .map(need -> subject + " lacks the service for its reference " + need.name);
  }

  private static String rootCause(String trace) {
    String heading = "Caused by: ";
    return (heading + trace)
        .lines()
        .filter(line -> line.startsWith(heading))
        .reduce(heading, (outer, inner) -> inner)
        .substring(heading.length());
  }
}
