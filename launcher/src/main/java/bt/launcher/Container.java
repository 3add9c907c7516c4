package bt.launcher;

import bt.api.adapter.Adapter;
import bt.console.wire.Failures;
import bt.console.wire.Wire;
import bt.deploy.store.BundleFailures;
import bt.deploy.store.BundleJar;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Installed;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.Pipe;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.startlevel.BundleStartLevel;

/**
 * Felix with Bluedock's bundles in it. Its cache is made afresh at each start, from the
 * distribution and the home's record.
 */
final class Container implements AutoCloseable {
  private static final int STOP_MILLIS = 25_000;

  // The console starts last, when every command is there, and stops first.
  private static final int SERVICES_LEVEL = 1;
  private static final int BUNDLES_LEVEL = 2;
  private static final int CONSOLE_LEVEL = 3;

  private final Logger log = System.getLogger(Container.class.getName());
  private final Path scratch;
  private final Map<String, String> properties = new HashMap<>();
  private @Nullable Framework framework;

  private Container(Home home, Path scratch, Path adapterHome) {
    this.scratch = scratch;
    properties.put(Adapter.HOME, adapterHome.toString());
    properties.put(Wire.HOME, home.folder().toString());
    properties.put(Constants.FRAMEWORK_STORAGE, scratch.resolve("felix").toString());
    properties.put(
        Constants.FRAMEWORK_STORAGE_CLEAN, Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT);
    properties.put(Constants.FRAMEWORK_BEGINNING_STARTLEVEL, String.valueOf(CONSOLE_LEVEL));
    // An update is tried beside the version that runs.
    properties.put(Constants.FRAMEWORK_BSNVERSION, Constants.FRAMEWORK_BSNVERSION_MULTIPLE);
    properties.put("felix.startlevel.bundle", String.valueOf(BUNDLES_LEVEL));
    properties.put("felix.service.urlhandlers", "false");
    properties.put("felix.bootdelegation.implicit", "false");
    properties.put("felix.log.level", Log.isDebug() ? "2" : "0");
  }

  /** The framework of {@code bt run}. The caller holds the home's lock. */
  static Container forStack(Home home) throws IOException {
    Log.install(Level.INFO);
    Container container = new Container(home, home.cache(), home.folder());
    container.properties.put(Wire.SOCKET, home.socket().toString());
    return container.start(home);
  }

  /** A framework with the home's bundles, whose adapters cannot touch the home's store. */
  static Container throwAway(Home home) throws IOException {
    Log.install(Level.WARNING);
    Path scratch = Files.createTempDirectory("bluedock");
    return new Container(home, scratch, scratch).start(home);
  }

  /** A connection to the console. */
  Wire connect() throws IOException {
    Pipe requests = Pipe.open();
    Pipe replies = Pipe.open();
    console().orElseThrow().accept(requests.source(), replies.sink());
    return new Wire(replies.source(), requests.sink());
  }

  /** Returns when asked to, or when a bundle has stopped the framework. */
  void runUntil(CompletableFuture<Void> stop) throws InterruptedException {
    Framework running = Objects.requireNonNull(framework);
    CountDownLatch over = new CountDownLatch(1);
    stop.thenRun(over::countDown);
    running
        .getBundleContext()
        .addBundleListener(
            (SynchronousBundleListener)
                event -> {
                  if (running.getState() != Bundle.ACTIVE) {
                    over.countDown();
                  }
                });
    over.await();
  }

  @Override
  public void close() {
    stopFramework();
    try (Stream<Path> files = Files.exists(scratch) ? Files.walk(scratch) : Stream.empty()) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      log.log(Level.WARNING, "cannot clean up: " + Failures.describe(e));
    }
  }

  private Container start(Home home) throws IOException {
    try {
      Distribution distribution = Distribution.own();
      properties.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, distribution.libraryExports());
      BundleStore store = new BundleStore(home.folder());
      Installed installed = store.read();
      boot(distribution.bundles(store, installed));
      if (!installed.jars().isEmpty() && !canBeMended()) {
        log.log(
            Level.WARNING,
            "the installed bundles keep the command line from starting, so this run leaves them out;"
                + " install versions that work");
        stopFramework();
        boot(distribution.bundles(store, new Installed(Map.of(), installed.removed())));
      }
      if (console().isEmpty()) {
        throw new IOException("the console did not start; build or unpack Bluedock again");
      }
      return this;
    } catch (BundleException e) {
      close();
      throw new IOException("cannot start the framework: " + e.getMessage(), e);
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  private void boot(Collection<BundleJar> jars) throws BundleException {
    Framework felix = new FrameworkFactory().newFramework(properties);
    framework = felix;
    felix.start();
    List<Bundle> bundles = new ArrayList<>();
    for (BundleJar jar : jars) {
      try {
        Bundle bundle = felix.getBundleContext().installBundle(jar.location());
        bundle.adapt(BundleStartLevel.class).setStartLevel(level(jar.name()));
        bundles.add(bundle);
      } catch (BundleException e) {
        log.log(Level.WARNING, "left out " + jar.name() + ": " + BundleFailures.explain(e));
      }
    }
    bundles.sort(Comparator.comparing(bundle -> level(bundle.getSymbolicName())));
    for (Bundle bundle : bundles) {
      try {
        if (bundle.getHeaders("").get(Constants.FRAGMENT_HOST) == null) {
          bundle.start();
        }
      } catch (BundleException e) {
        log.log(
            Level.WARNING,
            bundle.getSymbolicName() + " did not start: " + BundleFailures.explain(e));
      }
    }
  }

  /** Whether the user can reach the framework, and install something else in it. */
  private boolean canBeMended() {
    return console().isPresent()
        && Stream.of(Objects.requireNonNull(framework).getBundleContext().getBundles())
            .filter(bundle -> "bt.deploy".equals(bundle.getSymbolicName()))
            .anyMatch(bundle -> bundle.getState() == Bundle.ACTIVE);
  }

  private static int level(String name) {
    if (name.equals("bt.console")) {
      return CONSOLE_LEVEL;
    }
    return name.startsWith("org.apache.felix.") ? SERVICES_LEVEL : BUNDLES_LEVEL;
  }

  @SuppressWarnings("unchecked") // The service property stands for these type arguments.
  private Optional<BiConsumer<ReadableByteChannel, WritableByteChannel>> console() {
    BundleContext context = Objects.requireNonNull(framework).getBundleContext();
    try {
      ServiceReference<?>[] found =
          context.getServiceReferences(BiConsumer.class.getName(), "(" + Wire.SERVICE + "=*)");
      Object service = found == null ? null : context.getService(found[0]);
      return Optional.ofNullable((BiConsumer<ReadableByteChannel, WritableByteChannel>) service);
    } catch (InvalidSyntaxException e) {
      throw new AssertionError("the filter is constant", e);
    }
  }

  private void stopFramework() {
    try {
      if (framework != null) {
        framework.stop();
        framework.waitForStop(STOP_MILLIS);
      }
    } catch (BundleException e) {
      log.log(Level.WARNING, "the framework did not stop cleanly", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
