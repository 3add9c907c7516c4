package bt.deploy;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.manage.BundleRights;
import bt.api.manage.BundleStatus;
import bt.api.manage.InstallReport;
import bt.api.manage.Installer;
import bt.deploy.swap.Services;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.ComponentContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;

/** The deployer as one caller has it, with each call checked. */
@Component(scope = ServiceScope.BUNDLE)
public final class InstallerService implements Installer {
  private final Deployer deployer;
  private final Consumer<Right> require;

  @Activate
  public InstallerService(ComponentContext component, @Reference Deployer deployer) {
    this(deployer, right -> check(component.getBundleContext(), component.getUsingBundle(), right));
  }

  InstallerService(Deployer deployer, Consumer<Right> require) {
    this.deployer = deployer;
    this.require = require;
  }

  @Override
  public Installer actingFor(Caller caller) {
    return new InstallerService(deployer, require.andThen(caller::require));
  }

  @Override
  public List<BundleStatus> bundles() throws IOException {
    require.accept(Right.USE);
    return deployer.list();
  }

  @Override
  public InstallReport install(List<Path> jars, Set<Option> options) throws IOException {
    require.accept(Right.INSTALL);
    return deployer.install(jars, options);
  }

  @Override
  public InstallReport rollBack(String name, Set<Option> options) throws IOException {
    require.accept(Right.INSTALL);
    return deployer.rollBack(name, options);
  }

  @Override
  public InstallReport uninstall(String name) throws IOException {
    require.accept(Right.INSTALL);
    return deployer.uninstall(name);
  }

  /** Our own commands ask no adapter, so that they can mend a core that makes none. */
  static void check(BundleContext own, Bundle user, Right right) {
    if (!user.equals(own.getBundle())) {
      BundleRights rights = Services.byAdapter(own, BundleRights.class).get(Adapter.DEFAULT_ID);
      if (rights == null) {
        throw new BluetoothException(
            BluetoothException.Reason.NOT_READY,
            "there is no default adapter, whose settings give bundles their rights");
      }
      rights.of(String.valueOf(user.getSymbolicName())).require(right);
    }
  }
}
