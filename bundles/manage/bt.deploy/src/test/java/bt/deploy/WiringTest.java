package bt.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;

/** What runs beside what, and who is wired to whom. */
class WiringTest extends InFelix {
  private List<String> startsAndStops() {
    List<String> events = new ArrayList<>();
    SynchronousBundleListener listener =
        event -> {
          if (event.getType() == BundleEvent.STARTED || event.getType() == BundleEvent.STOPPED) {
            events.add(
                (event.getType() == BundleEvent.STARTED ? "+" : "-")
                    + event.getBundle().getSymbolicName()
                    + event.getBundle().getVersion().getMajor());
          }
        };
    felix.getBundleContext().addBundleListener(listener);
    return events;
  }

  private Bundle providerOf(String name, String namespace) {
    return running(name)
        .adapt(BundleWiring.class)
        .getRequiredWires(namespace)
        .get(0)
        .getProvider()
        .getBundle();
  }

  private void assertNothingLingers() {
    assertThat(felix.adapt(FrameworkWiring.class).getRemovalPendingBundles()).isEmpty();
    assertThat(folder.resolve("cache").toFile().list((parent, name) -> name.startsWith("bundle")))
        .hasSize(felix.getBundleContext().getBundles().length);
  }

  @Test
  void theNewVersionStartsBeforeTheOldStopsUnlessItIsASingleton() throws Exception {
    builtIn("a");
    List<String> events = startsAndStops();
    install(jar("a", "2"));
    install(jar("a;singleton:=true", "3"));
    install(jar("a;singleton:=true", "4"));
    assertThat(events).containsExactly("+a2", "-a1", "-a2", "+a3", "-a3", "+a4");
  }

  @Test
  void aFailureNeverStopsTheOldVersionUnlessItIsASingleton() throws Exception {
    builtIn("a");
    List<String> events = startsAndStops();
    componentFault = bundle -> Optional.of("it threw");
    assertRefused("it threw", jar("a", "2"));
    assertRefused("it needs", jar("a;singleton:=true", "3", "Import-Package: gone"));
    assertRefused("it threw", jar("a;singleton:=true", "4"));
    assertThat(events).containsExactly("+a2", "-a2", "-a1", "+a4", "-a4", "+a1");
    assertNothingLingers();
  }

  @Test
  void usersFollowALibraryThereAndBack() throws Exception {
    builtIn("lib", "Export-Package: p");
    builtIn("user", "Import-Package: p");
    install(jar("lib", "2", "Export-Package: p"));
    assertThat(providerOf("user", "osgi.wiring.package")).isEqualTo(running("lib"));
    componentFault = bundle -> Optional.of("it threw");
    assertRefused("it threw", jar("lib", "3", "Export-Package: p"));
    assertThat(providerOf("user", "osgi.wiring.package")).isEqualTo(running("lib"));
    assertNothingLingers();
  }

  @Test
  void aLibraryAndItsUserAreUpdatedTogether() throws Exception {
    builtIn("lib", "Export-Package: p");
    builtIn("user", "Import-Package: p");
    install(jar("lib", "2", "Export-Package: p"), jar("user", "2", "Import-Package: p"));
    assertThat(providerOf("user", "osgi.wiring.package")).isEqualTo(running("lib"));
    assertNothingLingers();
  }

  @Test
  void aFragmentStaysWithItsHost() throws Exception {
    builtIn("host");
    for (var jar :
        List.of(
            jar("part", "1", "Fragment-Host: host"),
            jar("host", "2"),
            jar("part", "2", "Fragment-Host: host"))) {
      install(jar);
      assertThat(providerOf("part", "osgi.wiring.host")).isEqualTo(running("host"));
      assertThat(running("host").getState()).isEqualTo(Bundle.ACTIVE);
      assertNothingLingers();
    }
  }

  @Test
  void anUninstalledLibraryThatIsStillWiredServesNoNewcomer() throws Exception {
    builtIn("lib", "Export-Package: p");
    builtIn("tolerant", "Import-Package: p;resolution:=optional");
    deployer.uninstall("lib");
    assertRefused("it needs the package p", jar("user", "1", "Import-Package: p"));
  }

  @Test
  void anImportThatIsSpelledOutAsMandatoryKeepsItsLibrary() throws Exception {
    builtIn("lib", "Export-Package: p");
    builtIn("user", "Import-Package: p;resolution:=mandatory");
    assertThatThrownBy(() -> deployer.uninstall("lib"))
        .hasMessageEndingWith("needs it first: user");
  }

  @Test
  void aRestartedDeployerCanInstallTheSameJarAgain() throws Exception {
    Path jar = jar("a", "1");
    install(jar);
    Bundle first = running("a");
    deployer = new Deployer(felix.getBundleContext(), componentFault);
    force(jar);
    assertThat(running("a")).isNotEqualTo(first);
    assertThat(running("a").getState()).isEqualTo(Bundle.ACTIVE);
  }
}
