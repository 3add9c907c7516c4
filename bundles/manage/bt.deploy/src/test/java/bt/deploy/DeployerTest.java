package bt.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.deploy.store.Installed;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DeployerTest extends InFelix {
  @Test
  void anUpdateReplacesTheBundleAndItsCopy() throws IOException {
    assertThat(install(jar("a", "1"))).containsExactly("installed a 1.0.0");
    Path second = jar("a;singleton:=true", "2");
    assertThat(install(second)).containsExactly("updated a from 1.0.0 to 2.0.0");
    assertThat(bundles()).containsExactly("a 2.0.0 ACTIVE installed {previous=1.0.0}");
    assertThat(store.jar(store.read().entries().get("a").current())).hasSameBinaryContentAs(second);
  }

  @Test
  void theSameVersionNeedsForce() throws Exception {
    builtIn("a");
    Path again = jar("a", "1", "Build: second");
    assertRefused("give --force", again);
    force(again);
    assertThat(running("a").getHeaders().get("Build")).isEqualTo("second");
  }

  @Test
  void bundlesThatNeedEachOtherGoInTogetherInAnyOrder() throws IOException {
    install(jar("user", "1", "Import-Package: p"), jar("lib", "1", "Export-Package: p"));
    assertThat(bundles())
        .containsExactly("lib 1.0.0 ACTIVE installed", "user 1.0.0 ACTIVE installed");
  }

  @Test
  void aBundleThatLackedAPackageStartsWhenThatArrives() throws Exception {
    assertThatThrownBy(() -> builtIn("user", "Import-Package: p")).hasMessageContaining("resolve");
    install(jar("lib", "1", "Export-Package: p"));
    assertThat(bundles()).contains("user 1.0.0 ACTIVE built-in");
  }

  @Test
  void aFileThatIsNoBundleIsRefused() throws IOException {
    byte[] whole = Files.readAllBytes(jar("a", "1"));
    assertRefused("not a jar", Files.writeString(folder.resolve("text.jar"), "text"));
    assertRefused("cut short", Files.write(folder.resolve("cut.jar"), Arrays.copyOf(whole, 99)));
    assertRefused("no valid Bundle-SymbolicName", jar("", "1"));
    assertRefused("Bundle-Version", jar("a", "one"));
    assertRefused("no such file", folder.resolve("absent.jar"));
    assertRefused("not a file", folder);
    assertRefused("given twice", jar("a", "1"), jar("a", "2"));
  }

  @Test
  void aFilePastTheLimitIsRefused() throws IOException {
    Path large = jar("a", "1");
    try (RandomAccessFile file = new RandomAccessFile(large.toFile(), "rw")) {
      file.setLength((64 << 20) + 1);
    }
    assertRefused("larger than 64 MiB", large);
  }

  @Test
  void anExtensionOfTheFrameworkIsRefusedAsItCouldNotBeUndone() throws IOException {
    assertRefused(
        "the framework itself", jar("a", "1", "Fragment-Host: system.bundle;extension:=framework"));
  }

  @Test
  void whatDoesNotRunIsPutBack() throws Exception {
    builtIn("a");
    install(jar("b", "1"));
    assertRefused(
        "cannot install a: it needs the package gone 2.0.0 to below 3.0.0, which no bundle offers",
        jar("new", "1"),
        jar("b", "2"),
        jar("a", "2", "Import-Package: gone;version=\"[2,3)\""));
    assertRefused(
        "it needs JavaSE 99; build it for Java",
        jar("b", "2", "Require-Capability: osgi.ee;filter:=\"(&(osgi.ee=JavaSE)(version=99))\""));
    assertRefused(
        "its activator's class is missing: b.Absent", jar("b", "2", "Bundle-Activator: b.Absent"));
    assertRefused("cannot install b", jar("b", "2", "Import-Package: p,p"));
    assertRefused("attaches to no bundle", jar("part", "1", "Fragment-Host: absent"));
  }

  @Test
  void aBundleThatOthersNeedCannotBeTakenFromThem() throws Exception {
    builtIn("lib", "Export-Package: p");
    builtIn("user", "Import-Package: p");
    assertRefused("user would stop, as it needs the package p", jar("lib", "2"));
    assertThatThrownBy(() -> deployer.uninstall("lib")).hasMessageEndingWith("first: user");
  }

  @Test
  void uninstallingIsRememberedUntilTheBundleIsInstalledAgain() throws Exception {
    builtIn("bt.lyrics");
    assertThatThrownBy(() -> deployer.uninstall("lyrics")).hasMessageEndingWith("'bt.lyrics'?");
    deployer.uninstall("bt.lyrics");
    assertThat(bundles()).isEmpty();
    assertThat(store.read().entries().get("bt.lyrics").current()).isEqualTo(Installed.NONE);
    install(jar("bt.lyrics", "1"));
    assertThat(bundles()).containsExactly("bt.lyrics 1.0.0 ACTIVE installed");
  }

  @Test
  void whatTheConsoleRunsOnStaysAndIsUpdatedAtTheNextStart() throws Exception {
    builtIn("lib", "Export-Package: p");
    builtIn("bt.console", "Import-Package: p");
    for (String name : List.of("lib", "bt.console", "org.apache.felix.framework")) {
      assertThatThrownBy(() -> deployer.uninstall(name)).hasMessageEndingWith("itself needs it");
    }
    assertRefused("needs the package q", jar("bt.console", "2", "Import-Package: q"));
    assertThat(install(jar("lib", "2", "Export-Package: p")).get(0)).contains("next start");
    assertThat(bundles())
        .contains("lib 1.0.0 ACTIVE installed {previous=1.0.0, next=2.0.0}")
        .hasSize(2);
  }

  @Test
  void anInterruptDoesNotLeaveHalfAnInstall() throws IOException {
    Path jar = jar("a", "1");
    Thread.currentThread().interrupt();
    install(jar);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(bundles()).containsExactly("a 1.0.0 ACTIVE installed");
  }

  @Test
  void aRecordThatCannotBeReadIsNeverOverwritten() throws IOException {
    install(jar("a", "1"));
    Path record = store.jar("installed");
    for (var bad :
        Map.of(
                "format 2\n",
                "use a newer",
                "format 1\nbundle a ../x.jar previous none shipped 0.0.0\nend\n",
                "damaged at line 2")
            .entrySet()) {
      Files.writeString(record, bad.getKey());
      assertThatThrownBy(() -> install(jar("b", "1"))).hasMessageContaining(bad.getValue());
      assertThat(record).hasContent(bad.getKey());
      assertThat(storedJars()).hasSize(1);
    }
  }
}
