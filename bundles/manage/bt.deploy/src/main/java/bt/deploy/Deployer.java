package bt.deploy;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.manage.BundleChange;
import bt.api.manage.BundleChange.Kind;
import bt.api.manage.BundleStatus;
import bt.api.manage.Events;
import bt.api.manage.InstallReport;
import bt.api.manage.Installer.Option;
import bt.deploy.store.BundleJar;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Distribution;
import bt.deploy.store.Installed;
import bt.deploy.store.LauncherServices;
import bt.deploy.swap.Bundles;
import bt.deploy.swap.Refusal;
import bt.deploy.swap.Services;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Version;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Changes the running bundles and the home's record of them together, one change at a time. */
@Component(service = Deployer.class, immediate = true)
public final class Deployer {
  private static final Logger LOG = System.getLogger(Deployer.class.getName());

  private final BundleContext context;
  private final Bundles bundles;
  private final Function<Bundle, Optional<String>> componentFault;
  private final BundleStore store;
  private final TrustStore trust;
  private volatile @Nullable Distribution distribution;

  @Activate
  public Deployer(
      BundleContext context,
      @Reference(target = "(" + LauncherServices.COMPONENTS + ")")
          Function<Bundle, Optional<String>> componentFault) {
    this.context = context;
    this.componentFault = componentFault;
    Path home = homeOf(context);
    bundles = new Bundles(context);
    store = new BundleStore(home);
    trust = new TrustStore(home);
  }

  /** In a framework that our launcher did not start, the bundle's own data folder serves. */
  public static Path homeOf(BundleContext context) {
    String home = context.getProperty(Adapter.HOME);
    return (home != null ? Path.of(home) : context.getDataFile("").toPath()).toAbsolutePath();
  }

  InstallReport install(List<Path> jars, Set<Option> options) throws IOException {
    return change("install", () -> swapIn(store.read(), admit(jars, options), false, options));
  }

  InstallReport rollBack(String name, Set<Option> options) throws IOException {
    return change("roll back", () -> swapIn(store.read(), List.of(previous(name)), true, options));
  }

  InstallReport uninstall(String name) throws IOException {
    return change("uninstall", () -> remove(name));
  }

  List<BundleStatus> list() throws IOException {
    return new Listing(store, distribution()).of(bundles.all());
  }

  /** Runs a change on a thread that nobody interrupts, so that Ctrl-C cannot leave half of it. */
  private synchronized InstallReport change(String verb, Callable<InstallReport> change)
      throws IOException {
    try {
      return CompletableFuture.supplyAsync(
              () -> carryOut(change), task -> new Thread(task, "bt-deploy").start())
          .join();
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

  private InstallReport carryOut(Callable<InstallReport> change) {
    try {
      InstallReport report = change.call();
      report.toLines().forEach(line -> LOG.log(Level.INFO, line));
      for (Events adapter : Services.byAdapter(context, Events.class).values()) {
        report.toEvents().forEach(adapter::publish);
      }
      return report;
    } catch (Exception e) {
      throw new CompletionException(e);
    } finally {
      sweep();
    }
  }

  private List<BundleJar> admit(List<Path> files, Set<Option> options) throws IOException {
    Map<String, BundleJar> jars = new LinkedHashMap<>();
    for (Path given : files) {
      BundleJar jar = given.isAbsolute() ? stage(given) : shipped(given.toString());
      if (jars.put(jar.name(), jar) != null) {
        throw new Refusal(given, jar.name() + " is given twice; give one version of it");
      }
      Optional<Version> present = bundles.find(jar.name()).map(Bundle::getVersion);
      if (!options.contains(Option.FORCE) && present.equals(Optional.of(jar.version()))) {
        throw new Refusal(
            given,
            "%s %s is there already; give --force to install it again"
                .formatted(jar.name(), jar.version()));
      }
    }
    return List.copyOf(jars.values());
  }

  private BundleJar shipped(String name) throws IOException {
    String why = "there is no such file, and Bluedock ships no such bundle";
    return distribution().find(name).orElseThrow(() -> new Refusal(name, why));
  }

  private BundleJar stage(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new Refusal(file, Files.exists(file) ? "it is not a file" : "there is no such file");
    }
    Optional<Path> copy = store.stage(file, JarCheck.MAX_FILE_MIB * 1024L * 1024);
    if (copy.isEmpty()) {
      throw new Refusal(file, "it is larger than " + JarCheck.MAX_FILE_MIB + " MiB");
    }
    return check(file, copy.get());
  }

  private BundleJar check(Object label, Path copy) throws IOException {
    List<Signer> trusted = trust.read();
    try {
      return JarCheck.check(copy, trusted);
    } catch (IOException e) {
      throw new Refusal(label, String.valueOf(e.getMessage()));
    }
  }

  private BundleJar previous(String name) throws IOException {
    String source = store.read().previous(name);
    if (source.equals(Installed.NONE)) {
      throw bundles.find(name).isPresent()
          ? new Refusal(name, "it has no previous version; 'bt uninstall' removes it")
          : unknown(name);
    }
    BundleJar jar;
    try {
      jar = store.open(name, source, distribution());
    } catch (IOException e) {
      throw new Refusal(name, "as for its previous version, " + e.getMessage());
    }
    if (!source.equals(Installed.SHIPPED)) {
      // Its signer may have lost our trust since.
      check(name + " to " + jar.version(), jar.path());
    }
    return jar;
  }

  private InstallReport swapIn(
      Installed before, List<BundleJar> jars, boolean isRollback, Set<Option> options)
      throws IOException {
    List<Bundle> touched = jars.stream().flatMap(bundles::touchedBy).toList();
    for (Bundle bundle : touched) {
      if (bundle.getBundleId() == 0) {
        throw new Refusal(
            bundle.getSymbolicName(), "it is the framework itself; upgrade Bluedock instead");
      }
    }
    Optional<Bundle> vital = touched.stream().filter(bundles::carriesCommands).findFirst();
    List<BundleChange> changes = new ArrayList<>();
    Swap swap = new Swap(bundles, componentFault, jars);
    try (swap) {
      Installed after = before;
      for (BundleJar jar : swap.prepare(distribution().optional().values())) {
        String name = jar.name();
        after = after.with(name, BundleStore.sourceOf(jar), distribution()).withoutAside(name);
        Optional<String> from = swap.oldVersionOf(jar).map(Deployer::versionOf);
        Kind kind = from.isPresent() ? Kind.UPDATED : Kind.INSTALLED;
        kind = isRollback && jars.contains(jar) ? Kind.ROLLED_BACK : kind;
        changes.add(new BundleChange(name, kind, from, Optional.of(jar.version().toString())));
      }
      if (vital.isPresent()) {
        store.commit(after);
        String why = "this command runs on " + vital.get().getSymbolicName();
        return new InstallReport(changes, List.of(), List.of(), Optional.of(why));
      }
      swap.run(isRollback, options.contains(Option.SEAMLESS));
      store.commit(after);
      swap.keep();
    }
    bundles.startUnresolved();
    return new InstallReport(changes, swap.updates(), swap.unreached(), Optional.empty());
  }

  private static String versionOf(Bundle bundle) {
    return bundle.getVersion().toString();
  }

  private InstallReport remove(String name) throws IOException {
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
    BundleChange change =
        new BundleChange(name, Kind.UNINSTALLED, bundle.map(Deployer::versionOf), Optional.empty());
    store.commit(before.without(name, distribution));
    bundle.ifPresent(bundles::remove);
    return new InstallReport(List.of(change), List.of(), List.of(), Optional.empty());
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
      String folder = context.getProperty(Distribution.FOLDER);
      known = folder == null ? Distribution.NONE : Distribution.read(Path.of(folder));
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
