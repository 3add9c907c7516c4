package bt.api.manage;

import bt.api.adapter.Caller;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Changes the stack's bundles, one change at a time. Its calls block, and an interrupt does not cut
 * a change short. A change needs the right to install, which a bundle has by the settings of the
 * default adapter. What is refused throws {@link bt.api.BluetoothException}, and is undone.
 */
@ProviderType
public interface Installer {
  /** How to install. */
  enum Option {
    /** Also a version that is there already. */
    FORCE,
    /** Refuse, or roll back, an update that would reconnect a peer. */
    SEAMLESS
  }

  /** As {@link bt.api.adapter.Adapter#actingFor}. */
  Installer actingFor(Caller caller);

  /** The bundles in the order of their names. Needs the right to use. */
  List<BundleStatus> bundles() throws IOException;

  /**
   * Installs all or none, with the optional bundles that they need.
   *
   * @param jars absolute paths of files, or bare names of bundles that Bluedock ships
   */
  InstallReport install(List<Path> jars, Set<Option> options) throws IOException;

  /** Returns to a bundle's previous version. */
  InstallReport rollBack(String name, Set<Option> options) throws IOException;

  /** Removes a bundle that no other needs. */
  InstallReport uninstall(String name) throws IOException;
}
