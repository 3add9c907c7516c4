package bt.launcher;

import bt.api.command.Command;
import bt.console.wire.Wire;
import bt.deploy.store.BundleFailures;
import bt.deploy.store.BundleJar;
import bt.deploy.store.LauncherServices;
import bt.deploy.store.Needs;
import bt.deploy.store.Phase;
import bt.deploy.store.TimeLimit;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;

/** One try at starting the selected bundles, which finds the installed one that is at fault. */
final class Boot {
  /** An installed bundle that keeps the stack from starting. */
  static final class Fault extends Exception {
    private static final long serialVersionUID = 1;

    final String bundle;

    Fault(String bundle, String reason) {
      super(reason);
      this.bundle = bundle;
    }
  }

  private static final String CORE = "bt.core";

  private final Logger log = System.getLogger(Boot.class.getName());
  private final Felix felix;
  private final BundleSelection selection;
  private final CrashMarker marker;
  private final BootClock clock;
  private final List<BundleJar> installed;
  private final Map<String, Bundle> bundles = new LinkedHashMap<>();

  Boot(Felix felix, BundleSelection selection, CrashMarker marker, BootClock clock)
      throws IOException {
    this.clock = clock;
    this.felix = felix;
    this.selection = selection;
    this.marker = marker;
    installed = selection.installed();
  }

  void start() throws IOException, Fault {
    install(inOrder());
    if (!installed.isEmpty()) {
      installWhatIsNeeded();
    }
    for (BundleJar jar : inOrder()) {
      felix.reach(Felix.level(jar));
      // The console lets users in, so all else has to be sound by then.
      if (jar.name().equals(Felix.CONSOLE)) {
        inspect();
      }
      if (bundles.containsKey(jar.name()) && jar.host().isEmpty()) {
        start(jar, bundles.get(jar.name()));
      }
    }
    if (installed.isEmpty()) {
      return;
    }
    // The bundle that was installed last is the likeliest cause when nothing points to one.
    String newest = installed.get(0).name();
    if (!canBeMended()) {
      Stream<String> hiding =
          installed.stream()
              .filter(jar -> selection.hiddenBy(jar).isPresent())
              .map(BundleJar::name);
      Stream<String> parts = Stream.of(Felix.CONSOLE, "bt.deploy").filter(this::isInstalled);
      String name = Stream.concat(parts, hiding).findFirst().orElse(newest);
      throw new Fault(name, "the command line did not start with it");
    }
    marker.suspect(newest);
  }

  /** Sees the adapter's start through, unless the stack is over first. */
  void confirm(CompletableFuture<?> over) throws IOException, Fault {
    clock.report();
    if (installed.isEmpty()) {
      return;
    }
    BooleanSupplier wait =
        felix.<BooleanSupplier>service(LauncherServices.ADAPTER).orElse(() -> true);
    CompletableFuture<Boolean> adapterCame = CompletableFuture.supplyAsync(wait::getAsBoolean);
    CompletableFuture.anyOf(over, adapterCame).join();
    if (!over.isDone()) {
      inspect();
    }
    if (!over.isDone() && !adapterCame.join() && isInstalled(CORE)) {
      throw new Fault(CORE, "it made no adapter");
    }
  }

  /** Looks at the components of the installed bundles. */
  private void inspect() throws IOException, Fault {
    Optional<Function<Bundle, Optional<String>>> components =
        felix.service(LauncherServices.COMPONENTS);
    for (BundleJar jar : installed) {
      marker.entering(jar.name());
      Optional<String> fault = components.flatMap(check -> check.apply(bundles.get(jar.name())));
      marker.left();
      if (fault.isPresent()) {
        throw new Fault(jar.name(), fault.get());
      }
    }
  }

  private boolean isInstalled(String name) {
    return installed.stream().anyMatch(jar -> jar.name().equals(name));
  }

  /** The installed bundle that has a class. */
  Optional<String> ownerOf(String className) {
    String file = className.replace('.', '/') + ".class";
    return installed.stream()
        .map(BundleJar::name)
        .filter(name -> bundles.containsKey(name) && bundles.get(name).getEntry(file) != null)
        .findFirst();
  }

  private List<BundleJar> inOrder() {
    // Libraries first: one that is broken is the cause, and its users only suffer.
    Comparator<BundleJar> order = Comparator.comparing(jar -> jar.exports().isEmpty());
    Stream<BundleJar> chosen = installed.stream().sorted(order.thenComparing(BundleJar::name));
    return Stream.concat(selection.builtIn().stream(), chosen)
        .sorted(Comparator.comparing(Felix::level))
        .toList();
  }

  private void install(List<BundleJar> jars) throws Fault {
    for (BundleJar jar : jars) {
      Phase.fault(jar)
          .map(why -> "%s starts in the %s phase, as %s".formatted(jar.name(), Phase.of(jar), why))
          .ifPresent(warning -> log.log(Level.WARNING, warning));
      try {
        bundles.put(jar.name(), felix.install(jar));
      } catch (BundleException e) {
        blame(jar, BundleFailures.explain(e));
      }
    }
  }

  /** After an upgrade, an installed bundle may need an optional one that it did not before. */
  private void installWhatIsNeeded() throws IOException, Fault {
    List<Bundle> needy = installed.stream().map(jar -> bundles.get(jar.name())).toList();
    List<Bundle> present = List.of(felix.context.getBundles());
    List<BundleJar> needed = Needs.toBring(felix.context, needy, present, selection.optional());
    needed.forEach(selection::add);
    installed.addAll(needed);
    install(needed);
  }

  private void start(BundleJar jar, Bundle bundle) throws IOException, Fault {
    if (isInstalled(jar.name())) {
      marker.entering(jar.name());
    }
    long began = System.nanoTime();
    // With nothing to fall back on, a slow machine may take its time.
    Optional<String> failure =
        installed.isEmpty()
            ? TimeLimit.runUnlimited("start", bundle::start)
            : felix.limit.run("start", bundle::start);
    clock.started(jar, began);
    marker.left();
    if (failure.isPresent()) {
      blame(jar, failure.get());
    }
  }

  /** The start goes on without a built-in bundle whose failure is no installed one's doing. */
  private void blame(BundleJar failed, String why) throws Fault {
    if (isInstalled(failed.name())) {
      throw new Fault(failed.name(), why);
    }
    for (BundleJar jar : installed) {
      List<String> hidden = selection.hiddenBy(jar).map(BundleJar::exports).orElse(List.of());
      if (hidden.stream().anyMatch(name -> BundleFailures.lacks(why, name))) {
        throw new Fault(
            jar.name(), "the built-in " + failed.name() + " cannot run with it, as " + why);
      }
    }
    log.log(
        Level.WARNING,
        "%s did not start in the %s phase: %s".formatted(failed.name(), Phase.of(failed), why));
  }

  /** Whether the user can reach the framework, and install something else in it. */
  private boolean canBeMended() {
    return felix.service(Wire.SERVICE + "=*").isPresent()
        && felix.service(Command.NAME + "=install").isPresent();
  }
}
