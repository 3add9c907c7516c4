package bt.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.manage.Installer;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Distribution;
import bt.deploy.store.Installed;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;

/** A deployer in a real Felix, with bundles that are only manifests. */
abstract class InFelix {
  @TempDir Path folder;
  Path home;
  Framework felix;
  Deployer deployer;
  BundleStore store;
  Function<Bundle, Optional<String>> componentFault = bundle -> Optional.empty();

  String sameVersionTwice() {
    return Constants.FRAMEWORK_BSNVERSION_MANAGED;
  }

  @BeforeEach
  void start() throws Exception {
    home = folder.resolve("home");
    felix =
        new FrameworkFactory()
            .newFramework(
                Map.ofEntries(
                    Map.entry(Constants.FRAMEWORK_STORAGE, folder.resolve("cache").toString()),
                    Map.entry(Constants.FRAMEWORK_BSNVERSION, sameVersionTwice()),
                    Map.entry(Adapter.HOME, home.toString()),
                    Map.entry(Distribution.FOLDER, folder.resolve("dist").toString()),
                    Map.entry("felix.service.urlhandlers", "false"),
                    Map.entry("felix.log.level", "0")));
    felix.start();
    deployer = new Deployer(felix.getBundleContext(), bundle -> componentFault.apply(bundle));
    store = new BundleStore(home);
  }

  @AfterEach
  void stop() throws Exception {
    felix.stop();
    felix.waitForStop(0);
  }

  Path jar(String name, String version, String... headers) throws IOException {
    String text =
        "Manifest-Version: 1.0\nBundle-ManifestVersion: 2\nBundle-SymbolicName: %s\nBundle-Version: %s\n%s\n"
            .formatted(name, version, String.join("\n", headers));
    Path jar = Files.createTempFile(folder, "bundle", ".jar");
    Manifest manifest = new Manifest(new ByteArrayInputStream(text.getBytes(UTF_8)));
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    return jar;
  }

  Path ship(String where, String name, String... headers) throws IOException {
    Path target = Files.createDirectories(folder.resolve("dist").resolve(where));
    return Files.move(jar(name, "1", headers), target.resolve(name + ".jar"));
  }

  Bundle builtIn(String name, String... headers) throws Exception {
    Bundle bundle =
        felix.getBundleContext().installBundle(ship("bundles", name, headers).toUri().toString());
    bundle.start();
    return bundle;
  }

  Bundle running(String name) {
    List<Bundle> found =
        Stream.of(felix.getBundleContext().getBundles())
            .filter(bundle -> name.equals(bundle.getSymbolicName()))
            .toList();
    assertThat(found).hasSize(1);
    return found.get(0);
  }

  List<String> install(Path... jars) throws IOException {
    return deployer.install(List.of(jars), Set.of()).toLines();
  }

  List<String> force(Path... jars) throws IOException {
    return deployer.install(List.of(jars), Set.of(Installer.Option.FORCE)).toLines();
  }

  List<String> rollBack(String name) throws IOException {
    return deployer.rollBack(name, Set.of()).toLines();
  }

  List<String> bundles() throws IOException {
    return deployer.list().stream()
        .filter(bundle -> !bundle.name().startsWith("org.apache"))
        .map(
            found ->
                String.join(" ", found.name(), found.version(), found.state(), found.origin())
                    + (found.remarks().isEmpty() ? "" : " " + found.remarks()))
        .toList();
  }

  List<String> storedJars() {
    String[] names = store.jar("").toFile().list((parent, name) -> !name.equals("installed"));
    return names == null ? List.of() : List.of(names);
  }

  void assertRefused(String why, Path... jars) throws IOException {
    List<String> running = bundles();
    List<String> stored = storedJars();
    Installed recorded = store.read();
    assertThatThrownBy(() -> install(jars))
        .isInstanceOf(BluetoothException.class)
        .hasMessageContaining(why)
        .hasMessageNotContaining("\n");
    assertThat(bundles()).isEqualTo(running);
    assertThat(store.read()).isEqualTo(recorded);
    assertThat(storedJars()).hasSameElementsAs(stored);
  }
}
