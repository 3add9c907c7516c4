package bt.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.adapter.Adapter;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.manage.BundleRights;
import bt.api.manage.Installer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;

/** The framework's own bundle stands for bt.deploy. */
class InstallerServiceTest extends InFelix {
  private static final Caller ROOT = new Caller("user root", Set.of(Right.values()));

  private Installer installerOf(Bundle user) {
    return new InstallerService(
        deployer, right -> InstallerService.check(felix.getBundleContext(), user, right));
  }

  private void grant(String adapter, Right... rights) {
    felix
        .getBundleContext()
        .registerService(
            BundleRights.class,
            name -> new Caller("bundle " + name, Set.of(rights)),
            FrameworkUtil.asDictionary(Map.of(Adapter.ID, adapter)));
  }

  private void assertChangesNothing(Installer installer, String why) throws IOException {
    install(jar("a", "1"));
    install(jar("a", "2"));
    List<String> before = bundles();
    List<Path> next = List.of(jar("a", "3"));
    assertThatThrownBy(() -> installer.install(next, Set.of())).hasMessageContaining(why);
    assertThatThrownBy(() -> installer.rollBack("a", Set.of())).hasMessageContaining(why);
    assertThatThrownBy(() -> installer.uninstall("a")).hasMessageContaining(why);
    assertThat(bundles()).isEqualTo(before);
  }

  @Test
  void aBundleGainsNoRightByActingForSomeoneWhoHasIt() throws Exception {
    grant(Adapter.DEFAULT_ID, Right.USE, Right.ADMINISTER);
    Installer installer = installerOf(builtIn("app")).actingFor(ROOT);
    assertChangesNothing(installer, "bundle app lacks the right to install");
    assertThat(installer.bundles()).isEqualTo(deployer.list());
  }

  @Test
  void aUserGainsNoRightFromABundleThatHasIt() throws Exception {
    Installer installer = installerOf(felix).actingFor(new Caller("user eve", Set.of()));
    assertChangesNothing(installer.actingFor(ROOT), "user eve lacks the right to install");
    assertThatThrownBy(installer::bundles).hasMessage("user eve lacks the right to use");
  }

  @Test
  void withoutTheDefaultAdapterOnlyTheCommandsInstall() throws Exception {
    grant("car", Right.values());
    assertChangesNothing(installerOf(builtIn("app")), "there is no default adapter");
    assertThat(installerOf(felix).uninstall("a").toLines()).containsExactly("uninstalled a");
  }
}
