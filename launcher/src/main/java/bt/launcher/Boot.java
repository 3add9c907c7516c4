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
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;

/** One try at starting the selected bundles, which finds the installed one that is at fault. */
final class Boot {
  /** An installed bundle that keeps the stack from starting. */
  record Fault(String name, String reason) {}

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

  Optional<Fault> start() throws IOException {
    Optional<Fault> refused = install(inOrder());
    if (refused.isEmpty() && !installed.isEmpty()) {
      refused = installWhatIsNeeded();
    }
    if (refused.isPresent()) {
      return refused;
    }
    for (BundleJar jar : inOrder()) {
      felix.reach(Felix.level(jar));
      // The console lets users in, so all else has to be sound by then.
      Optional<Fault> fault = jar.name().equals(Felix.CONSOLE) ? inspect() : Optional.empty();
      if (fault.isEmpty() && bundles.containsKey(jar.name()) && jar.host().isEmpty()) {
        fault = start(jar).flatMap(why -> blame(jar, why));
      }
      if (fault.isPresent()) {
        return fault;
      }
    }
    return canBeMended()
        ? Optional.empty()
        : Stream.of(Felix.CONSOLE, "bt.deploy")
            .filter(this::isInstalled)
            .findFirst()
            .or(
                () ->
                    installed.stream()
                        .filter(jar -> selection.hiddenBy(jar).isPresent())
                        .map(BundleJar::name)
                        .findFirst())
            .or(this::newest)
            .map(name -> new Fault(name, "the command line did not start with it"));
  }

  /** Looks at the components of the installed bundles. */
  Optional<Fault> inspect() throws IOException {
    Optional<Function<Bundle, Optional<String>>> components =
        felix.service(LauncherServices.COMPONENTS);
    for (BundleJar jar : components.isPresent() ? installed : List.<BundleJar>of()) {
      Bundle bundle = Objects.requireNonNull(bundles.get(jar.name()));
      marker.entering(jar.name());
      Optional<String> fault = components.orElseThrow().apply(bundle);
      marker.left();
      if (fault.isPresent()) {
        return Optional.of(new Fault(jar.name(), fault.get()));
      }
    }
    return Optional.empty();
  }

  void reportTimes() {
    clock.report();
  }

  boolean isInstalled(String name) {
    return installed.stream().anyMatch(jar -> jar.name().equals(name));
  }

  /** The bundle that was installed last: the likeliest cause when nothing points to one. */
  Optional<String> newest() {
    return installed.stream().map(BundleJar::name).findFirst();
  }

  /** The installed bundle that has a class. */
  Optional<String> ownerOf(String className) {
    return installed.stream()
        .map(BundleJar::name)
        .filter(
            name ->
                Optional.ofNullable(bundles.get(name))
                    .map(bundle -> bundle.getEntry(className.replace('.', '/') + ".class"))
                    .isPresent())
        .findFirst();
  }

  private List<BundleJar> inOrder() {
    // Libraries first: one that is broken is the cause, and its users only suffer.
    Stream<BundleJar> chosen =
        installed.stream()
            .sorted(
                Comparator.comparing((BundleJar jar) -> jar.exports().isEmpty())
                    .thenComparing(BundleJar::name));
    return Stream.concat(selection.builtIn().stream(), chosen)
        .sorted(Comparator.comparing(Felix::level))
        .toList();
  }

  private Optional<Fault> install(List<BundleJar> jars) {
    for (BundleJar jar : jars) {
      Phase.fault(jar)
          .map(why -> "%s starts in the %s phase, as %s".formatted(jar.name(), Phase.of(jar), why))
          .ifPresent(warning -> log.log(Level.WARNING, warning));
      try {
        bundles.put(jar.name(), felix.install(jar));
      } catch (BundleException e) {
        Optional<Fault> fault = blame(jar, BundleFailures.explain(e));
        if (fault.isPresent()) {
          return fault;
        }
      }
    }
    return Optional.empty();
  }

  /** After an upgrade, an installed bundle may need an optional one that it did not before. */
  private Optional<Fault> installWhatIsNeeded() throws IOException {
    List<Bundle> needy = installed.stream().map(jar -> bundles.get(jar.name())).toList();
    List<Bundle> present = List.of(felix.context.getBundles());
    List<BundleJar> needed = Needs.toBring(felix.context, needy, present, selection.optional());
    needed.forEach(selection::add);
    installed.addAll(needed);
    return install(needed);
  }

  /** Returns why the bundle does not run. */
  private Optional<String> start(BundleJar jar) throws IOException {
    Bundle bundle = Objects.requireNonNull(bundles.get(jar.name()));
    if (installed.isEmpty()) {
      // With nothing to fall back on, a slow machine may take its time.
      return clock.time(
          Phase.of(jar), jar.name(), () -> TimeLimit.runUnlimited("start", bundle::start));
    }
    if (isInstalled(jar.name())) {
      marker.entering(jar.name());
    }
    Optional<String> failure =
        clock.time(Phase.of(jar), jar.name(), () -> felix.limit.run("start", bundle::start));
    marker.left();
    return failure;
  }

  private Optional<Fault> blame(BundleJar failed, String why) {
    if (isInstalled(failed.name())) {
      return Optional.of(new Fault(failed.name(), why));
    }
    Optional<Fault> fault =
        installed.stream()
            .filter(
                jar ->
                    selection.hiddenBy(jar).stream()
                        .flatMap(hidden -> hidden.exports().stream())
                        .anyMatch(name -> BundleFailures.lacks(why, name)))
            .findFirst()
            .map(
                jar ->
                    new Fault(
                        jar.name(),
                        "the built-in " + failed.name() + " cannot run with it, as " + why));
    if (fault.isEmpty()) {
      log.log(
          Level.WARNING,
          "%s did not start in the %s phase: %s".formatted(failed.name(), Phase.of(failed), why));
    }
    return fault;
  }

  /** Whether the user can reach the framework, and install something else in it. */
  private boolean canBeMended() {
    return felix.service(Wire.SERVICE + "=*").isPresent()
        && felix.service(Command.NAME + "=install").isPresent();
  }
}
