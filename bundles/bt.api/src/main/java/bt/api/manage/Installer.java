package bt.api.manage;

import bt.api.adapter.Caller;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Changes the stack's bundles, one change at a time. Its calls block, and a change needs the right
 * to install. What is refused throws {@link bt.api.BluetoothException}, and has changed nothing.
 */
@ProviderType
public interface Installer {
  /** How to install. */
  enum Option {
    /** Also a version that is there already. */
    FORCE,
    /** Refuse, or roll back, an update that peers would notice. */
    SEAMLESS
  }

  /**
   * One bundle's change.
   *
   * @param from the version before, unless it is new
   * @param to the version after, unless it was removed
   */
  record BundleChange(String name, Optional<String> from, Optional<String> to) {}

  /**
   * What a change did.
   *
   * @param deferred why it counts only from the stack's next start, if it does
   */
  record Report(
      List<BundleChange> bundles, List<ProfileUpdate> profiles, Optional<String> deferred) {}

  /** As {@link bt.api.adapter.Adapter#actingFor}. */
  Installer actingFor(Caller caller);

  /**
   * Installs all or none, with the optional bundles that they need.
   *
   * @param jars absolute paths of files, or bare names of bundles that Bluedock ships
   */
  Report install(List<Path> jars, Set<Option> options) throws IOException;

  /** Returns to a bundle's previous version. */
  Report rollBack(String name) throws IOException;

  /** Removes a bundle that no other needs. */
  Report uninstall(String name) throws IOException;
}
