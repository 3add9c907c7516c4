package bt.deploy;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.deploy.store.BundleJar;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Distribution;
import bt.deploy.store.Installed;
import bt.deploy.store.LauncherServices;
import bt.deploy.swap.Bundles;
import bt.deploy.swap.Refusal;
import bt.deploy.swap.Swap;
import bt.deploy.trust.JarCheck;
import bt.deploy.trust.Signer;
import bt.deploy.trust.TrustStore;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Changes the running bundles and the home's record of them together, one change at a time. */
@Component(service = Deployer.class, immediate = true)
public final class Deployer {
  private static final Logger LOG = System.getLogger(Deployer.class.getName());

  /** A jar that has passed the checks, and its source in the record. */
  private record Candidate(BundleJar jar, String source) {}

  private final Bundles bundles;
  private final Function<Bundle, Optional<String>> componentFault;
  private final BundleStore store;
  private final TrustStore trust;
  private final Optional<Path> distributionFolder;
  private volatile @Nullable Distribution distribution;

  @Activate
  public Deployer(
      BundleContext context,
      @Reference(target = "(" + LauncherServices.COMPONENTS + ")")
          Function<Bundle, Optional<String>> componentFault) {
    this.componentFault = componentFault;
    Path home = homeOf(context);
    bundles = new Bundles(context);
    store = new BundleStore(home);
    trust = new TrustStore(home);
    distributionFolder =
        Optional.ofNullable(context.getProperty(Distribution.FOLDER)).map(Path::of);
  }

  /** In a framework that our launcher did not start, the bundle's own data folder serves. */
  static Path homeOf(BundleContext context) {
    String home = context.getProperty(Adapter.HOME);
    return (home != null ? Path.of(home) : context.getDataFile("").toPath()).toAbsolutePath();
  }

  /**
   * Installs all or none, and returns a line about each.
   *
   * @param jars files, or bare names of bundles in the distribution
   * @param locate finds a file as the user meant it
   */
  List<String> install(List<Path> jars, UnaryOperator<Path> locate, boolean force)
      throws IOException {
    return change("install", () -> installNow(jars, locate, force));
  }

  /** Returns to a bundle's previous version, and returns a line about it. */
  String rollBack(String name) throws IOException {
    return change("roll back", () -> rollBackNow(name)).get(0);
  }

  /** Removes a bundle, and returns a line about it. */
  String uninstall(String name) throws IOException {
    return change("uninstall", () -> uninstallNow(name)).get(0);
  }

  List<Listing> list() throws IOException {
    return Listing.of(bundles.all(), store, distribution());
  }

  /** Runs a change on a thread that nobody interrupts, so that Ctrl-C cannot leave half of it. */
  private synchronized List<String> change(String verb, Callable<List<String>> change)
      throws IOException {
    CompletableFuture<List<String>> result = new CompletableFuture<>();
    Runnable task =
        () -> {
          try {
            List<String> report;
            try {
              report = change.call();
            } finally {
              sweep();
            }
            report.forEach(line -> LOG.log(Level.INFO, line));
            result.complete(report);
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
      BluetoothException why = BluetoothException.from(e);
      throw why instanceof Refusal
          ? new BluetoothException(why.reason(), "cannot " + verb + " " + why.getMessage(), why)
          : why.during(verb);
    }
  }

  private List<String> installNow(List<Path> jars, UnaryOperator<Path> locate, boolean force)
      throws IOException {
    Installed before = store.read();
    Distribution distribution = distribution();
    List<Candidate> candidates = new ArrayList<>();
    List<String> report = new ArrayList<>();
    for (Path given : jars) {
      Path file = locate.apply(given);
      Optional<BundleJar> shipped =
          Files.isRegularFile(file) ? Optional.empty() : distribution.find(given.toString());
      Candidate candidate =
          shipped.isPresent() ? new Candidate(shipped.get(), Installed.SHIPPED) : stage(file);
      BundleJar jar = candidate.jar();
      Optional<Bundle> present = bundles.find(jar.name());
      if (candidates.stream().anyMatch(other -> other.jar().name().equals(jar.name()))) {
        throw new Refusal(given, jar.name() + " is given twice; give one version of it");
      }
      if (!force && present.filter(old -> old.getVersion().equals(jar.version())).isPresent()) {
        throw new Refusal(
            given,
            "%s %s is there already; give --force to install it again"
                .formatted(jar.name(), jar.version()));
      }
      candidates.add(candidate);
      report.add(
          present
              .map(
                  old ->
                      "updated %s from %s to %s"
                          .formatted(jar.name(), old.getVersion(), jar.version()))
              .orElse("installed " + jar.name() + " " + jar.version()));
    }
    String when = swapIn(candidates, before, false);
    return report.stream().map(line -> line + when).toList();
  }

  private Candidate stage(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new Refusal(file, Files.exists(file) ? "it is not a file" : "there is no such file");
    }
    Path copy =
        store
            .stage(file, JarCheck.MAX_FILE_MIB * 1024L * 1024)
            .orElseThrow(
                () -> new Refusal(file, "it is larger than " + JarCheck.MAX_FILE_MIB + " MiB"));
    return new Candidate(check(file, copy), String.valueOf(copy.getFileName()));
  }

  private BundleJar check(Object label, Path copy) throws IOException {
    List<Signer> trusted = trust.read();
    try {
      return JarCheck.check(copy, trusted);
    } catch (IOException e) {
      throw new Refusal(label, String.valueOf(e.getMessage()));
    }
  }

  private List<String> rollBackNow(String name) throws IOException {
    Distribution distribution = distribution();
    Installed before = store.read();
    String source = before.previous(name);
    if (source.equals(Installed.NONE)) {
      throw bundles.find(name).isPresent()
          ? new Refusal(name, "it has no previous version; 'bt uninstall' removes it")
          : unknown(name);
    }
    BundleJar jar;
    try {
      jar = store.open(name, source, distribution);
    } catch (IOException e) {
      throw new Refusal(name, "as for its previous version, " + e.getMessage());
    }
    if (!source.equals(Installed.SHIPPED)) {
      // Its signer may have lost our trust since.
      check(name + " to " + jar.version(), jar.path());
    }
    String from = bundles.find(name).map(old -> " from " + old.getVersion()).orElse("");
    String when = swapIn(List.of(new Candidate(jar, source)), before, true);
    return List.of("rolled back " + name + from + " to " + jar.version() + when);
  }

  /** Returns what the report must add about the time from which the change counts. */
  private String swapIn(List<Candidate> candidates, Installed before, boolean isRollback)
      throws IOException {
    Installed after = before;
    for (Candidate candidate : candidates) {
      String name = candidate.jar().name();
      after = after.with(name, candidate.source(), distribution()).withoutAside(name);
    }
    List<BundleJar> jars = candidates.stream().map(Candidate::jar).toList();
    List<Bundle> touched = jars.stream().flatMap(bundles::touchedBy).toList();
    for (Bundle bundle : touched) {
      if (bundle.getBundleId() == 0) {
        throw new Refusal(
            bundle.getSymbolicName(), "it is the framework itself; upgrade Bluedock instead");
      }
    }
    Optional<Bundle> vital = touched.stream().filter(bundles::carriesCommands).findFirst();
    try (Swap swap = new Swap(bundles, componentFault, jars)) {
      swap.prepare();
      if (vital.isPresent()) {
        store.commit(after);
        return ", from the stack's next start: this command runs on "
            + vital.get().getSymbolicName();
      }
      swap.run(isRollback);
      store.commit(after);
      swap.keep();
    }
    bundles.startUnresolved();
    return "";
  }

  private List<String> uninstallNow(String name) throws IOException {
    Installed before = store.read();
    Distribution distribution = distribution();
    Optional<Bundle> bundle = bundles.find(name);
    if (bundle.isEmpty()
        && before.current(name, distribution).equals(Installed.NONE)
        && before.withoutAside(name).equals(before)) {
      throw unknown(name);
    }
    if (bundle.filter(bundles::carriesCommands).isPresent()) {
      throw new Refusal(name, "the command line itself needs it");
    }
    Set<String> dependents = bundle.<Set<String>>map(bundles::dependents).orElse(Set.of());
    if (!dependents.isEmpty()) {
      throw new Refusal(name, "uninstall what needs it first: " + String.join(", ", dependents));
    }
    store.commit(before.without(name, distribution));
    bundle.ifPresent(bundles::remove);
    return List.of("uninstalled " + name);
  }

  private Refusal unknown(String name) {
    String part = name.toLowerCase(Locale.ROOT).replaceFirst("\\.jar$", "");
    List<String> like =
        bundles.all().stream()
            .flatMap(bundle -> Stream.ofNullable(bundle.getSymbolicName()))
            .filter(known -> known.contains(part))
            .toList();
    String advice = like.size() == 1 ? "did you mean '" + like.get(0) + "'?" : "see 'bt bundles'";
    return new Refusal(name, "there is no such bundle; " + advice);
  }

  /** As it was when first needed, so that a rebuild under way does not confuse a running stack. */
  private Distribution distribution() throws IOException {
    Distribution known = distribution;
    if (known == null) {
      known =
          distributionFolder.isEmpty()
              ? Distribution.NONE
              : Distribution.read(distributionFolder.get());
      distribution = known;
    }
    return known;
  }

  private void sweep() {
    try {
      store.sweep();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "unused jars stay until the next change", e);
    }
  }
}
