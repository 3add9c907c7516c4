package bt.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RollbackTest extends InFelix {
  @Test
  void itReturnsToThePreviousVersionAndASecondOneUndoesIt() throws Exception {
    builtIn("a");
    install(jar("a", "2"));
    assertThat(rollBack("a")).containsExactly("rolled back a from 2.0.0 to 1.0.0");
    assertThat(bundles()).containsExactly("a 1.0.0 ACTIVE built-in {previous=2.0.0}");
    rollBack("a");
    install(jar("a", "3"));
    install(jar("a", "4"));
    assertThat(storedJars()).hasSize(2);
    rollBack("a");
    assertThat(bundles()).containsExactly("a 3.0.0 ACTIVE installed {previous=4.0.0}");
  }

  @Test
  void theSameJarAgainKeepsTheWayBack() throws Exception {
    Path second = jar("a", "2");
    install(jar("a", "1"));
    install(second);
    force(second);
    assertThat(bundles()).containsExactly("a 2.0.0 ACTIVE installed {previous=1.0.0}");
  }

  @Test
  void oneThatCannotWorkChangesNothing() throws Exception {
    install(jar("a", "1"));
    assertThatThrownBy(() -> rollBack("a")).hasMessageContaining("no previous version");
    assertThatThrownBy(() -> rollBack("b")).hasMessageContaining("no such bundle");
    install(jar("a", "2"));
    componentFault = bundle -> Optional.of("it threw");
    assertThatThrownBy(() -> rollBack("a")).hasMessage("cannot roll back a: it threw");
    Files.writeString(store.jar(store.read().previous("a")), "rot");
    assertThatThrownBy(() -> rollBack("a")).hasMessageContaining("has been damaged");
    assertThat(bundles()).containsExactly("a 2.0.0 ACTIVE installed");
  }

  @Test
  void shippedBundlesAreInstalledByName() throws Exception {
    ship("optional", "extra");
    builtIn("a");
    assertThat(install(Path.of("extra"))).containsExactly("installed extra 1.0.0");
    deployer.uninstall("a");
    install(Path.of("a"));
    assertThat(bundles())
        .containsExactly("a 1.0.0 ACTIVE built-in", "extra 1.0.0 ACTIVE installed");
    assertThat(storedJars()).isEmpty();
    deployer.uninstall("extra");
    assertThat(store.read().entries()).isEmpty();
  }
}
