package bt.api.manage;

import bt.api.adapter.Caller;
import org.osgi.annotation.versioning.ProviderType;

/**
 * What the settings {@code rights.bundles.*} allow, for a service outside the core that checks its
 * callers. The core publishes one for each adapter.
 */
@ProviderType
public interface BundleRights {
  /** The bundle of a symbolic name, with the rights that it has now. */
  Caller of(String bundle);
}
