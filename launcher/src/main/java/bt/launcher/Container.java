package bt.launcher;

import bt.api.adapter.Adapter;
import bt.api.file.FileErrors;
import bt.api.file.Folders;
import bt.console.wire.Wire;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Distribution;
import bt.deploy.store.LauncherServices;
import bt.launcher.Boot.Fault;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.Pipe;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;

/**
 * Felix with Bluedock's bundles in it. Its cache is made afresh at each start, from the
 * distribution and the home's record. While an installed bundle is at fault, that is set aside and
 * the start begins again.
 */
final class Container implements AutoCloseable {
  private final Logger log = System.getLogger(Container.class.getName());
  private final Path scratch;
  private final Map<String, String> properties = new HashMap<>();
  private final BundleSelection selection;
  private final CrashMarker marker;
  private @Nullable Felix felix;
  private @Nullable Boot boot;
  private int tries;

  private Container(Home home, Path scratch, boolean isStack) throws IOException {
    this.scratch = scratch;
    Libraries libraries = Libraries.own();
    properties.put(Adapter.HOME, (isStack ? home.folder() : scratch).toString());
    properties.put(Wire.HOME, home.folder().toString());
    properties.put(Distribution.FOLDER, libraries.distribution().toString());
    properties.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, libraries.exports());
    if (isStack) {
      properties.put(Wire.SOCKET, home.socket().toString());
    }
    // Another user gets the built-in bundles alone.
    Home readable = !isStack && home.isForeign() ? new Home(scratch) : home;
    selection =
        new BundleSelection(
            Distribution.read(libraries.distribution()),
            new BundleStore(readable.folder()),
            isStack);
    marker = new CrashMarker(isStack ? home.crashMarker() : scratch.resolve("starting"), isStack);
    Optional<String> culprit = CrashMarker.culprit(readable.crashMarker());
    if (culprit.isPresent()) {
      selection.setAside(culprit.get(), "the process ended while it was starting");
      marker.end();
    }
  }

  /** The framework of {@code bt run}. The caller holds the home's lock. */
  static Container forStack(Home home) throws IOException {
    Log.install(Level.INFO);
    Folders.delete(home.cache());
    return new Container(home, home.cache(), true).open();
  }

  /** A framework with the home's bundles, whose adapters cannot touch the home's store. */
  static Container throwAway(Home home) throws IOException {
    Log.install(Level.WARNING);
    Path scratch = Files.createTempDirectory("bluedock");
    try {
      return new Container(home, scratch, false).open();
    } catch (IOException e) {
      Folders.delete(scratch);
      throw e;
    }
  }

  /** A connection to the console. */
  Wire connect() throws IOException {
    Pipe requests = Pipe.open();
    Pipe replies = Pipe.open();
    Optional<BiConsumer<ReadableByteChannel, WritableByteChannel>> console =
        felix().service(Wire.SERVICE + "=*");
    console
        .orElseThrow(
            () -> new IOException("the console did not start; build or unpack Bluedock again"))
        .accept(requests.source(), replies.sink());
    return new Wire(replies.source(), requests.sink());
  }

  /**
   * Sees the adapter's start through, then runs until asked to stop or a bundle stops the
   * framework.
   *
   * @return false at once if a bundle had to be set aside, so that there is a new framework, which
   *     has no adapter yet
   */
  boolean runUntil(CompletableFuture<Void> stop) throws IOException {
    CompletableFuture<Object> over = CompletableFuture.anyOf(stop, felix().stopping());
    try {
      Objects.requireNonNull(boot).confirm(over);
    } catch (Fault fault) {
      setAside(fault);
      start();
      return false;
    }
    marker.end();
    if (!over.isDone()) {
      felix().<Runnable>service(LauncherServices.DROP_FOLDER).ifPresent(Runnable::run);
    }
    over.join();
    return true;
  }

  @Override
  public void close() {
    try {
      try {
        marker.end();
      } finally {
        Optional.ofNullable(felix).ifPresent(Felix::stop);
      }
      Folders.delete(scratch);
    } catch (IOException e) {
      log.log(Level.WARNING, "cannot clean up: " + FileErrors.describe(e));
    }
  }

  private Container open() throws IOException {
    try {
      start();
      return this;
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  private void start() throws IOException {
    while (true) {
      BootClock clock = new BootClock(properties.containsKey(Wire.SOCKET));
      try {
        // A framework with a bundle that hangs never lets go of its cache.
        felix = new Felix(properties, scratch.resolve("felix" + ++tries));
      } catch (BundleException | IllegalArgumentException e) {
        throw new IOException("cannot start the framework: " + e.getMessage(), e);
      }
      boot = new Boot(felix, selection, marker, clock);
      marker.follow(boot);
      try {
        boot.start();
        return;
      } catch (Fault fault) {
        setAside(fault);
      }
    }
  }

  /** It is on record first, as the bundle may do no better at stopping. */
  private void setAside(Fault fault) throws IOException {
    selection.setAside(fault.bundle, String.valueOf(fault.getMessage()));
    marker.end();
    felix().stop();
  }

  private Felix felix() {
    return Objects.requireNonNull(felix);
  }
}
