package bt.deploy.swap;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.bundle.CollisionHook;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/** Lets two versions of a bundle be installed at once, while only one of them can be wired to. */
final class HidingHooks implements ResolverHook, AutoCloseable {
  private final List<ServiceRegistration<?>> hooks;
  private volatile Set<Bundle> hidden = Set.of();

  HidingHooks(BundleContext context) {
    hooks =
        List.of(
            context.registerService(ResolverHookFactory.class, triggers -> this, null),
            context.registerService(
                CollisionHook.class,
                (operation, target, rivals) -> rivals.removeAll(hidden),
                null));
  }

  void hideOnly(Collection<Bundle> bundles) {
    hidden = Set.copyOf(bundles);
  }

  @Override
  public void filterResolvable(Collection<BundleRevision> candidates) {
    candidates.removeIf(this::isHidden);
  }

  @Override
  public void filterSingletonCollisions(
      BundleCapability singleton, Collection<BundleCapability> rivals) {
    rivals.removeIf(rival -> isHidden(singleton.getRevision()) || isHidden(rival.getRevision()));
  }

  @Override
  public void filterMatches(BundleRequirement need, Collection<BundleCapability> candidates) {
    if (!isHidden(need.getRevision())) {
      candidates.removeIf(
          candidate -> isHidden(candidate.getRevision()) || isGone(candidate.getRevision()));
    }
  }

  @Override
  public void end() {}

  @Override
  public void close() {
    hooks.forEach(ServiceRegistration::unregister);
  }

  /** The framework offers its exports until a refresh, but the next start would not have them. */
  private static boolean isGone(BundleRevision revision) {
    return revision.getBundle().getState() == Bundle.UNINSTALLED;
  }

  private boolean isHidden(BundleRevision revision) {
    return hidden.contains(revision.getBundle());
  }
}
