package bt.deploy.command;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import bt.api.BluetoothException;
import bt.api.Threads;
import bt.api.file.Folders;
import bt.api.manage.Installer;
import bt.deploy.Deployer;
import bt.deploy.store.Distribution;
import bt.deploy.store.LauncherServices;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Installs the jars that are copied into the home's folder {@code drop}. */
@Component(property = LauncherServices.DROP_FOLDER)
public final class DropFolder implements Runnable {
  private static final Logger LOG = System.getLogger(DropFolder.class.getName());

  private final Installer installer;
  private final Path folder;
  private final Duration quiet;

  /** The files that the log has called incomplete. */
  private final Set<Path> waiting = new HashSet<>();

  private volatile @Nullable WatchService watcher;

  @Activate
  public DropFolder(BundleContext context, @Reference Installer installer) {
    this(Deployer.homeOf(context).resolve("drop"), installer, Duration.ofSeconds(1));
  }

  public DropFolder(Path folder, Installer installer, Duration quiet) {
    this.folder = folder;
    this.installer = installer;
    this.quiet = quiet;
  }

  /** Begins to watch. */
  @Override
  public void run() {
    try {
      WatchService opened = folder.getFileSystem().newWatchService();
      watcher = opened;
      register(opened);
      Threads.start("bt-drop", () -> watch(opened));
    } catch (IOException e) {
      cannotWatch(e);
    }
  }

  @Deactivate
  public void close() throws IOException {
    WatchService opened = watcher;
    if (opened != null) {
      opened.close();
    }
  }

  private void watch(WatchService events) {
    try {
      while (true) {
        WatchKey change = events.poll(quiet.toMillis(), TimeUnit.MILLISECONDS);
        if (change == null) {
          // The folder may have been deleted.
          register(events);
          installWholeJars();
          change = events.take();
        }
        change.pollEvents();
        change.reset();
      }
    } catch (ClosedWatchServiceException | InterruptedException e) {
      LOG.log(Level.DEBUG, "the drop folder is closed");
    } catch (IOException e) {
      cannotWatch(e);
    }
  }

  private void register(WatchService events) throws IOException {
    Folders.create(folder).register(events, ENTRY_CREATE, ENTRY_MODIFY);
  }

  private void installWholeJars() {
    try {
      List<Path> jars = new ArrayList<>();
      for (Path jar : wholeJars()) {
        // Out of the way first, so that a jar that ends the JVM is not tried at every start.
        Path refused = Folders.create(folder.resolve("refused")).resolve(jar.getFileName());
        LOG.log(Level.INFO, "found " + jar);
        jars.add(Files.move(jar, refused, StandardCopyOption.REPLACE_EXISTING));
      }
      if (!jars.isEmpty()) {
        installer.install(jars, Set.of(Installer.Option.FORCE));
      }
      for (Path jar : jars) {
        Files.delete(jar);
      }
    } catch (BluetoothException | IOException e) {
      Object why = e instanceof BluetoothException ? e.getMessage() : e;
      LOG.log(Level.WARNING, "drop folder: " + why);
    }
  }

  private List<Path> wholeJars() throws IOException {
    List<Path> jars = Distribution.files(folder, "(?i)[^.].*\\.jar");
    List<Path> whole = new ArrayList<>();
    waiting.retainAll(jars);
    for (Path jar : jars.stream().filter(Files::isRegularFile).toList()) {
      if (isWhole(jar)) {
        waiting.remove(jar);
        whole.add(jar);
      } else if (waiting.add(jar)) {
        LOG.log(Level.INFO, jar + " is not a whole jar that can be read; waiting for it to change");
      }
    }
    return whole;
  }

  /** A jar's directory is its last part. */
  private static boolean isWhole(Path file) {
    try (ZipFile zip = new ZipFile(file.toFile())) {
      return zip.size() > 0;
    } catch (IOException e) {
      return false;
    }
  }

  private void cannotWatch(IOException failure) {
    LOG.log(Level.WARNING, "cannot watch " + folder + ", so jars in it are not installed", failure);
  }
}
