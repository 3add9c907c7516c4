package bt.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Installed;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.apache.felix.framework.FrameworkFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.service.component.runtime.ServiceComponentRuntime;

/** In a real Felix. */
class DeployerTest {
  @TempDir Path folder;
  private Framework felix;
  private Deployer deployer;
  private BundleStore store;

  @BeforeEach
  void start() throws Exception {
    Path home = folder.resolve("home");
    felix =
        new FrameworkFactory()
            .newFramework(
                Map.of(
                    Constants.FRAMEWORK_STORAGE,
                    folder.resolve("cache").toString(),
                    Constants.FRAMEWORK_BSNVERSION,
                    Constants.FRAMEWORK_BSNVERSION_MULTIPLE,
                    Adapter.HOME,
                    home.toString(),
                    "felix.service.urlhandlers",
                    "false",
                    "felix.log.level",
                    "0"));
    felix.start();
    ServiceComponentRuntime noComponents =
        (ServiceComponentRuntime)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {ServiceComponentRuntime.class},
                (proxy, method, arguments) -> List.of());
    deployer = new Deployer(felix.getBundleContext(), noComponents);
    store = new BundleStore(home);
  }

  @AfterEach
  void stop() throws Exception {
    felix.stop();
    felix.waitForStop(0);
  }

  private Path jar(String name, String version, String... headers) throws IOException {
    String text =
        "Manifest-Version: 1.0\nBundle-ManifestVersion: 2\nBundle-SymbolicName: %s\nBundle-Version: %s\n%s\n"
            .formatted(name, version, String.join("\n", headers));
    Path jar = Files.createTempFile(folder, "bundle", ".jar");
    Manifest manifest = new Manifest(new ByteArrayInputStream(text.getBytes(UTF_8)));
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    return jar;
  }

  private Bundle builtIn(String name, String... headers) throws Exception {
    Bundle bundle =
        felix.getBundleContext().installBundle(jar(name, "1", headers).toUri().toString());
    bundle.start();
    return bundle;
  }

  private List<String> install(Path... jars) throws IOException {
    return deployer.install(List.of(jars), false);
  }

  private List<String> bundles() throws IOException {
    return deployer.list().stream()
        .filter(bundle -> !bundle.name().startsWith("org.apache"))
        .map(
            found -> String.join(" ", found.name(), found.version(), found.state(), found.origin()))
        .toList();
  }

  private List<String> storedJars() {
    return List.of(store.jar("").toFile().list((parent, name) -> !name.equals("installed")));
  }

  private void assertRefused(String why, Path... jars) throws IOException {
    List<String> running = bundles();
    Installed recorded = store.read();
    assertThatThrownBy(() -> install(jars))
        .isInstanceOf(BluetoothException.class)
        .hasMessageContaining(why)
        .hasMessageNotContaining("\n");
    assertThat(bundles()).isEqualTo(running);
    assertThat(store.read()).isEqualTo(recorded);
    assertThat(storedJars()).hasSameElementsAs(recorded.jars().values());
  }

  @Test
  void anUpdateReplacesTheBundleAndItsCopy() throws IOException {
    assertThat(install(jar("a", "1"))).containsExactly("installed a 1.0.0");
    Path second = jar("a;singleton:=true", "2");
    assertThat(install(second)).containsExactly("updated a from 1.0.0 to 2.0.0");
    assertThat(bundles()).containsExactly("a 2.0.0 ACTIVE installed");
    assertThat(storedJars()).hasSize(1);
    assertThat(store.jar(store.read().jars().get("a"))).hasSameBinaryContentAs(second);
  }

  @Test
  void theSameVersionNeedsForce() throws Exception {
    builtIn("a");
    Path again = jar("a", "1", "Build: second");
    assertRefused("give --force", again);
    deployer.install(List.of(again), true);
    assertThat(felix.getBundleContext().getBundles()[1].getHeaders().get("Build"))
        .isEqualTo("second");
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
    assertThat(store.read().removed()).containsExactly("bt.lyrics");
    install(jar("bt.lyrics", "1"));
    assertThat(store.read().removed()).isEmpty();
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
    assertThat(bundles()).contains("lib 1.0.0 ACTIVE installed").hasSize(2);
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
        Map.of("format 2\n", "use a newer", "format 1\ninstall a ../x.jar\n", "damaged at line 2")
            .entrySet()) {
      Files.writeString(record, bad.getKey());
      assertThatThrownBy(() -> install(jar("b", "1"))).hasMessageContaining(bad.getValue());
      assertThat(record).hasContent(bad.getKey());
      assertThat(storedJars()).hasSize(1);
    }
  }
}
