package bt.deploy.swap;

import bt.api.profile.Profile;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;

/** Tells whether a bundle's components work: the bundle is active even if they threw. */
public final class Components {
  private final Bundles bundles;
  private final ServiceComponentRuntime runtime;

  public Components(Bundles bundles, ServiceComponentRuntime runtime) {
    this.bundles = bundles;
    this.runtime = runtime;
  }

  /** Returns what is wrong with an active bundle. */
  public Optional<String> fault(Bundle bundle) {
    return bundles.limit.run(
        "start",
        () -> {
          Bundles.servicesOf(bundle).forEach(this::wake);
          return runtime.getComponentDescriptionDTOs(bundle).stream()
              .flatMap(component -> runtime.getComponentConfigurationDTOs(component).stream())
              .flatMap(component -> fault(component).stream())
              .findFirst();
        });
  }

  /** A delayed component is made only when its service is used. */
  private void wake(ServiceReference<?> service) {
    if (bundles.context.getService(service) != null) {
      bundles.context.ungetService(service);
    }
  }

  private static Optional<String> fault(ComponentConfigurationDTO component) {
    String subject = "its component " + component.description.name;
    if (component.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
      return Optional.of(subject + " threw " + rootCause(component.failure));
    }
    // Any other component may wait for a service, as applications do for an adapter.
    if (!List.of(component.description.serviceInterfaces).contains(Profile.class.getName())) {
      return Optional.empty();
    }
    return Stream.of(component.unsatisfiedReferences)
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
