package bt.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.deploy.store.Installed;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.osgi.framework.SynchronousBundleListener;

/** The optional bundles that an install brings, and that cannot go while they are needed. */
class NeedsTest extends InFelix {
  private static String needs(String protocol) {
    return "Require-Capability: bt.protocol;filter:=\"(bt.protocol=%s)\";effective:=active"
        .formatted(protocol);
  }

  private static String offers(String protocol) {
    return "Provide-Capability: bt.protocol;effective:=active;bt.protocol=" + protocol;
  }

  private void shipThreeLayers() throws IOException {
    ship("optional", "push", "Import-Package: obex");
    ship("optional", "obex", "Export-Package: obex", needs("rfcomm"));
    ship("optional", "rfcomm", offers("rfcomm"));
    ship("optional", "rfcomm.too", offers("rfcomm"));
    ship("optional", "bnep", offers("bnep"));
  }

  @Test
  void aNameBringsWhatItNeedsAndWhatThatNeeds() throws IOException {
    shipThreeLayers();
    assertThat(install(Path.of("push")))
        .containsExactly("installed push 1.0.0", "installed obex 1.0.0", "installed rfcomm 1.0.0");
    assertThat(bundles()).hasSize(3).allMatch(line -> line.endsWith("ACTIVE installed"));
    assertThat(store.read().entries()).containsOnlyKeys("push", "obex", "rfcomm");
    assertThat(store.read().sources()).containsOnly(Installed.SHIPPED, Installed.NONE);
  }

  @Test
  void aJarBringsOnlyWhatNeitherRunsNorComesWithIt() throws IOException {
    shipThreeLayers();
    assertThat(install(jar("pan", "1", needs("bnep")), jar("mine", "1", offers("bnep"))))
        .containsExactly("installed pan 1.0.0", "installed mine 1.0.0");
    assertThat(install(jar("a", "1", needs("rfcomm")))).endsWith("installed rfcomm 1.0.0");
    assertThat(install(jar("b", "1", needs("rfcomm")))).containsExactly("installed b 1.0.0");
  }

  @Test
  void whatABundleCanDoWithoutIsNeitherBroughtNorLookedAt() throws IOException {
    shipThreeLayers();
    List<String> seen = new ArrayList<>();
    SynchronousBundleListener listener = event -> seen.add(event.getBundle().getSymbolicName());
    felix.getBundleContext().addBundleListener(listener);
    install(
        jar("a", "1", "Import-Package: obex;resolution:=optional,org.osgi.framework"),
        jar("b", "1", needs("rfcomm") + ";resolution:=optional", "DynamicImport-Package: obex"),
        jar("c", "1", "Require-Capability: osgi.service;filter:=\"(a=b)\";effective:=active"),
        jar("d", "1", "Require-Capability: osgi.ee;filter:=\"(osgi.ee=JavaSE)\""));
    assertThat(seen).containsOnly("a", "b", "c", "d");
  }

  @Test
  void aFailureTakesBackWhatWasBrought() throws IOException {
    shipThreeLayers();
    componentFault =
        bundle -> Optional.of("it threw").filter(why -> bundle.getSymbolicName().equals("rfcomm"));
    assertRefused("cannot install rfcomm: it threw", Path.of("push"));
  }

  @Test
  void aNeedThatNothingMeetsIsRefused() throws IOException {
    ship("optional", "obex", "Export-Package: obex", needs("rfcomm"));
    assertRefused(
        "cannot install a: it needs the protocol iap, which no bundle offers",
        jar("a", "1", needs("iap")));
    assertRefused(
        "cannot install obex: it needs the protocol rfcomm", jar("a", "1", "Import-Package: obex"));
    assertRefused("ships no such bundle", Path.of("absent"));
  }

  @Test
  void aProtocolCannotBeTakenFromItsUsersUnlessAnotherBundleOffersIt() throws IOException {
    shipThreeLayers();
    install(Path.of("obex"));
    assertThatThrownBy(() -> deployer.uninstall("rfcomm"))
        .hasMessage("cannot uninstall rfcomm: uninstall what needs it first: obex");
    assertRefused("obex would stop, as it needs the protocol rfcomm", jar("rfcomm", "2"));
    install(jar("rfcomm", "2", offers("rfcomm")), Path.of("rfcomm.too"));
    assertThat(deployer.uninstall("rfcomm").toLines()).containsExactly("uninstalled rfcomm");
  }

  @Test
  void aRollbackBringsWhatItsVersionNeeds() throws IOException {
    shipThreeLayers();
    install(jar("a", "1", needs("bnep")));
    install(jar("a", "2"));
    deployer.uninstall("bnep");
    assertThat(rollBack("a"))
        .containsExactly("rolled back a from 2.0.0 to 1.0.0", "installed bnep 1.0.0");
  }
}
