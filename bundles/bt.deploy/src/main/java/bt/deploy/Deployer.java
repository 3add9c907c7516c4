package bt.deploy;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Adapter;
import bt.deploy.store.BundleJar;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Installed;
import bt.deploy.swap.Bundles;
import bt.deploy.swap.Components;
import bt.deploy.swap.Refusal;
import bt.deploy.swap.Swap;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;

/** Changes the running bundles and the home's record of them together, one change at a time. */
@Component(service = Deployer.class)
public final class Deployer {
  private static final Logger LOG = System.getLogger(Deployer.class.getName());
  private static final int MAX_JAR_MIB = 64;

  private final Components components;
  private final Bundles wiring;
  private final BundleStore store;

  /** A bundle as {@code bt bundles} shows it. */
  record Listing(String name, String version, String state, String origin) {}

  @Activate
  public Deployer(BundleContext context, @Reference ServiceComponentRuntime components) {
    wiring = new Bundles(context);
    this.components = new Components(wiring, components);
    store = new BundleStore(Path.of(context.getProperty(Adapter.HOME)));
  }

  /** Installs all of the files or none, and returns a line about each. */
  List<String> install(List<Path> files, boolean force) throws IOException {
    try {
      return change(() -> installNow(files, force));
    } catch (Refusal e) {
      throw new BluetoothException(e.reason(), "cannot install " + e.getMessage(), e);
    }
  }

  /** Removes a bundle, and returns a line about it. */
  String uninstall(String name) throws IOException {
    return change(() -> uninstallNow(name));
  }

  List<Listing> list() throws IOException {
    Set<String> installed = store.read().jars().keySet();
    return wiring.all().stream()
        .map(
            bundle ->
                new Listing(
                    String.valueOf(bundle.getSymbolicName()),
                    bundle.getVersion().toString(),
                    state(bundle),
                    installed.contains(String.valueOf(bundle.getSymbolicName()))
                        ? "installed"
                        : "built-in"))
        .sorted(Comparator.comparing(Listing::name))
        .toList();
  }

  /** Runs a change on a thread that nobody interrupts, so that Ctrl-C cannot leave half of it. */
  private synchronized <T> T change(Callable<T> change) throws IOException {
    CompletableFuture<T> result = new CompletableFuture<>();
    Runnable task =
        () -> {
          try {
            result.complete(change.call());
          } catch (Exception | Error e) {
            result.completeExceptionally(e);
          }
        };
    new Thread(task, "bt-deploy").start();
    try {
      return result.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      throw BluetoothException.from(e);
    } finally {
      sweep();
    }
  }

  private List<String> installNow(List<Path> files, boolean force) throws IOException {
    Installed before = store.read();
    Installed after = before;
    Map<String, String> report = new LinkedHashMap<>();
    List<BundleJar> live = new ArrayList<>();
    for (Path file : files) {
      BundleJar jar = stage(file);
      Optional<Bundle> present = wiring.find(jar.name());
      if (report.containsKey(jar.name())) {
        throw new Refusal(file, jar.name() + " is given twice; give one version of it");
      }
      if (!force && present.filter(old -> old.getVersion().equals(jar.version())).isPresent()) {
        throw new Refusal(
            file,
            "%s %s is there already; give --force to install it again"
                .formatted(jar.name(), jar.version()));
      }
      String line =
          present
              .map(old -> "updated %s from %s to".formatted(jar.name(), old.getVersion()))
              .orElse("installed " + jar.name());
      line += " " + jar.version();
      if (present.filter(wiring::carriesCommands).isPresent()) {
        try (Swap trial = new Swap(wiring, components, List.of(jar))) {
          trial.prepare();
        }
        line += ", from the stack's next start: this command runs on it";
      } else {
        live.add(jar);
      }
      report.put(jar.name(), line);
      after = after.with(jar);
    }
    try (Swap swap = new Swap(wiring, components, live)) {
      swap.prepare();
      swap.run(false);
      store.commit(after);
      swap.keep();
    }
    wiring.startUnresolved();
    report.values().forEach(line -> LOG.log(Level.INFO, line));
    return List.copyOf(report.values());
  }

  private BundleJar stage(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new Refusal(file, Files.exists(file) ? "it is not a file" : "there is no such file");
    }
    if (Files.size(file) > MAX_JAR_MIB * 1024L * 1024) {
      throw new Refusal(file, "it is larger than " + MAX_JAR_MIB + " MiB");
    }
    Path copy = store.stage(file);
    try {
      return BundleJar.read(copy);
    } catch (IOException e) {
      throw new Refusal(file, String.valueOf(e.getMessage()));
    }
  }

  private String uninstallNow(String name) throws IOException, BundleException {
    Installed before = store.read();
    Bundle bundle = wiring.find(name).orElse(null);
    // One that is on record but not here has lost its jar.
    if (bundle == null && !before.jars().containsKey(name)) {
      throw cannotUninstall(name, "there is no such bundle; " + adviceOn(name));
    }
    if (bundle != null && wiring.carriesCommands(bundle)) {
      throw cannotUninstall(name, "the command line itself needs it");
    }
    Set<String> dependents = bundle == null ? Set.of() : wiring.dependents(bundle);
    if (!dependents.isEmpty()) {
      throw cannotUninstall(
          name, "uninstall what needs it first: " + String.join(", ", dependents));
    }
    store.commit(before.without(name));
    if (bundle != null) {
      wiring.remove(bundle);
    }
    LOG.log(Level.INFO, "uninstalled " + name);
    return "uninstalled " + name;
  }

  private String adviceOn(String name) throws IOException {
    String part = name.toLowerCase(Locale.ROOT).replaceFirst("\\.jar$", "");
    List<String> like = list().stream().map(Listing::name).filter(n -> n.contains(part)).toList();
    return like.size() == 1 ? "did you mean '" + like.get(0) + "'?" : "see 'bt bundles'";
  }

  private void sweep() {
    try {
      store.sweep();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "unused jars stay until the next change", e);
    }
  }

  private static BluetoothException cannotUninstall(String name, String why) {
    return new BluetoothException(Reason.INVALID, "cannot uninstall " + name + ": " + why);
  }

  private static String state(Bundle bundle) {
    return switch (bundle.getState()) {
      case Bundle.ACTIVE -> "ACTIVE";
      case Bundle.STARTING -> "STARTING";
      case Bundle.STOPPING -> "STOPPING";
      case Bundle.RESOLVED -> "RESOLVED";
      default -> "INSTALLED";
    };
  }
}
