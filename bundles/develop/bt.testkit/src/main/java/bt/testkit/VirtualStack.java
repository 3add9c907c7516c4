package bt.testkit;

import bt.api.Bearer;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.ProfileStatus;
import bt.api.file.Folders;
import bt.api.manage.ProfileUpdate;
import bt.api.profile.ProfileSwaps;
import bt.testkit.framework.Testbed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;

/**
 * The real stack in a test's own process, with any number of adapters on one virtual radio.
 *
 * <p>It needs Felix and the Configuration Admin API on the class path. Bundles are resolved as on a
 * device, but take every class that the class path has from there, so the test can use their types.
 * A call that waits fails the test after 30 s.
 */
public final class VirtualStack implements AutoCloseable {
  private static final long STOP_MILLIS = 30_000;

  private final Path home;
  private final Framework framework;
  private final Testbed testbed;

  private final ParentLoaders parents = new ParentLoaders();
  private int updates;

  @SuppressWarnings("unchecked") // Felix takes values of any type.
  private VirtualStack(Path home) throws BundleException {
    this.home = home;
    framework =
        ServiceLoader.load(FrameworkFactory.class)
            .findFirst()
            .orElseThrow(() -> new BundleException("Felix is not on the class path"))
            .newFramework(
                (Map<String, String>)
                    (Map<String, ?>)
                        Map.of(
                            ParentLoaders.PROPERTY,
                            parents,
                            Constants.FRAMEWORK_BSNVERSION,
                            Constants.FRAMEWORK_BSNVERSION_MULTIPLE,
                            Adapter.HOME,
                            home.toString(),
                            Constants.FRAMEWORK_STORAGE,
                            home.resolve("felix").toString(),
                            Constants.FRAMEWORK_BOOTDELEGATION,
                            "*",
                            "felix.service.urlhandlers",
                            "false"));
    framework.start();
    testbed = new Testbed(framework.getBundleContext());
  }

  /**
   * Starts a stack that has no adapter yet, in a temporary home.
   *
   * @param bundles each a jar, a folder of jars, or a folder of classes that has a manifest
   * @throws IOException if a bundle cannot be read, resolved or started
   */
  public static VirtualStack start(Path... bundles) throws IOException {
    List<Path> files = new ArrayList<>();
    for (Path given : bundles) {
      files.addAll(bundlesAt(given));
    }
    Path home = Files.createTempDirectory("bluedock");
    VirtualStack stack;
    try {
      stack = new VirtualStack(home);
    } catch (BundleException e) {
      Folders.delete(home);
      throw new IOException("cannot start the framework: " + e.getMessage(), e);
    }
    try {
      stack.run(files);
      return stack;
    } catch (IOException e) {
      stack.close();
      throw e;
    }
  }

  /**
   * Makes an adapter that runs every profile, and waits until it is on. A profile that fails to
   * start fails the test.
   *
   * @param name its id, the name that others see, and the label of its controller: letters, digits
   *     and dashes
   * @param settings each as KEY=VALUE, such as {@code profiles=gatt}
   */
  public Adapter adapter(String name, String... settings) {
    if (!name.matches("[\\p{Alnum}-]+")
        || !testbed.services(Adapter.class, Testbed.filter(name)).isEmpty()) {
      throw new IllegalArgumentException(
          "an adapter needs a name of its own, of letters, digits and dashes, not '" + name + "'");
    }
    List<String> all = new ArrayList<>(Testbed.WIDE_LIMITS);
    all.addAll(
        List.of(
            "transport=virtual:" + name,
            "name=" + name,
            "autostart=false",
            "timeout.profile=20000",
            "profile.restarts=0"));
    all.addAll(List.of(settings));
    testbed.configure(name, Testbed.settings(all));
    Adapter adapter = testbed.service(Adapter.class, Testbed.filter(name));
    Await.result(adapter.enable());
    for (ProfileStatus profile : adapter.status().profiles()) {
      if (profile.state() == ProfileStatus.State.FAILED) {
        throw new AssertionError(
            profile.name() + " failed on " + name + ": " + profile.reason().orElse(""));
      }
    }
    return adapter;
  }

  /**
   * Bonds two adapters, in a pairing window that is closed again. For LE, the acceptor must be
   * advertising.
   */
  public void pair(Adapter caller, Adapter acceptor, Bearer bearer) {
    Testbed.pair(caller, acceptor, address -> caller.pair(address, bearer));
  }

  /** Waits for a service that the adapter, or a profile on it, publishes. */
  public <T> T service(Adapter adapter, Class<T> type) {
    return testbed.service(type, Testbed.filter(adapter.id()));
  }

  /** Publishes a service, such as a listener or a subscription, for this adapter alone. */
  public <T> Registration publish(Adapter adapter, Class<T> type, T service) {
    return testbed.publish(type, service, Map.of(Adapter.ID, adapter.id()));
  }

  /**
   * Replaces the bundle of the same name on every adapter, as {@code bt install} does, or adds it.
   * A jar runs its own classes, so that an earlier release can be tried beside the class path's.
   *
   * @param bundle a jar, or a folder of classes that has a manifest
   * @return what the peers of each of its profiles saw, on the adapter where they saw most
   * @throws IOException if it cannot be read, resolved or started
   * @throws bt.api.BluetoothException if a profile of it fails; the old version then runs on
   */
  public Map<String, ProfileUpdate.Outcome> update(Path bundle) throws IOException {
    List<ProfileSwaps.Swap> swaps =
        testbed.services(ProfileSwaps.class, "(objectClass=*)").stream()
            .map(adapter -> Await.result(adapter.begin()))
            .toList();
    try {
      replace(install(bundle), swaps);
      Map<String, ProfileUpdate.Outcome> outcomes = new TreeMap<>();
      for (ProfileSwaps.Swap swap : swaps) {
        for (ProfileUpdate update : Await.result(swap.updates())) {
          outcomes.merge(
              update.name(), update.outcome(), BinaryOperator.maxBy(Comparator.naturalOrder()));
        }
      }
      return outcomes;
    } catch (BundleException e) {
      throw new IOException("cannot start " + bundle + ": " + e.getMessage(), e);
    } finally {
      swaps.forEach(swap -> Await.result(swap.end()));
    }
  }

  /** Turns the adapters off, stops the bundles and deletes the home. */
  @Override
  public void close() throws IOException {
    if (framework.getState() != Bundle.ACTIVE) {
      return;
    }
    try {
      // Otherwise the radio may stop first, and each adapter reports a lost controller.
      testbed
          .services(Adapter.class, "(objectClass=*)")
          .forEach(adapter -> Await.result(adapter.disable()));
    } finally {
      stop();
    }
  }

  private void stop() throws IOException {
    try {
      framework.stop();
      framework.waitForStop(STOP_MILLIS);
    } catch (BundleException e) {
      throw new IOException("cannot stop the framework: " + e.getMessage(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Folders.delete(home);
  }

  /** A location can be installed once, so each gets a spelling of its own. */
  private Bundle install(Path file) throws BundleException {
    Path whole = file.toAbsolutePath();
    Path spelled = whole.resolveSibling("./".repeat(++updates) + whole.getFileName());
    Bundle bundle = framework.getBundleContext().installBundle("reference:" + spelled.toUri());
    if (Files.isRegularFile(file)) {
      parents.preferOwnClasses(bundle);
    }
    return bundle;
  }

  private void replace(Bundle fresh, List<ProfileSwaps.Swap> swaps) throws BundleException {
    List<Bundle> leaving = List.of(fresh);
    List<Bundle> old =
        Stream.of(framework.getBundleContext().getBundles())
            .filter(each -> Objects.equals(each.getSymbolicName(), fresh.getSymbolicName()))
            .filter(each -> !each.equals(fresh))
            .toList();
    try {
      fresh.start();
      leave(old, swaps);
      leaving = old;
    } finally {
      leave(leaving, swaps);
      for (Bundle bundle : leaving) {
        bundle.uninstall();
      }
    }
  }

  private static void leave(List<Bundle> bundles, List<ProfileSwaps.Swap> swaps) {
    Set<Long> ids = bundles.stream().map(Bundle::getBundleId).collect(Collectors.toSet());
    swaps.forEach(swap -> Await.result(swap.apply(ids)));
  }

  private void run(List<Path> files) throws IOException {
    Map<Path, Bundle> installed = new LinkedHashMap<>();
    Path current = home;
    try {
      for (Path file : files) {
        current = file;
        installed.put(
            file, framework.getBundleContext().installBundle("reference:" + file.toUri()));
      }
      for (Path file : files) {
        current = file;
        Objects.requireNonNull(installed.get(file)).start();
      }
    } catch (BundleException e) {
      throw new IOException("cannot start " + current + ": " + e.getMessage(), e);
    }
  }

  private static List<Path> bundlesAt(Path path) throws IOException {
    if (Files.isRegularFile(path) || Files.exists(path.resolve(JarFile.MANIFEST_NAME))) {
      return List.of(path);
    }
    try (Stream<Path> files = Files.isDirectory(path) ? Files.list(path) : Stream.empty()) {
      List<Path> jars = files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
      if (jars.isEmpty()) {
        throw new IOException(
            path.toAbsolutePath()
                + " has neither jars nor a manifest; 'mvn process-classes' writes a bundle's manifest");
      }
      return jars;
    }
  }
}
