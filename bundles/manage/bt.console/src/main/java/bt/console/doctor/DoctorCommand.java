package bt.console.doctor;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.port.Port;
import bt.api.port.PortFinder;
import bt.console.settings.AdapterSettings;
import bt.console.wire.Failures;
import bt.console.wire.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bt doctor}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {
      Command.NAME + "=doctor",
      Command.RIGHT + "=use",
      Command.STANDALONE + ":Boolean=true"
    })
@CommandLine.Command(
    description = {
      "List ports and adapters, probe a controller, and say what is wrong.",
      "Probing resets the controller, unless a running stack holds it."
    })
public final class DoctorCommand implements Command {
  private static final String VIRTUAL = "virtual";

  private final BundleContext context;
  private final ConfigurationAdmin admin;
  private final AdapterSettings settings;
  private final List<Finding> findings = new ArrayList<>();

  @Parameters(
      paramLabel = "SPEC",
      arity = "0..1",
      description = "The controller. By default the running stack's, or else that of bt.conf.")
  @Nullable String chosen;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Activate
  public DoctorCommand(
      BundleContext context,
      @Reference ConfigurationAdmin admin,
      @Reference AdapterSettings settings) {
    this.context = context;
    this.admin = admin;
    this.settings = settings;
  }

  @Override
  public void run(Invocation user) throws IOException, InterruptedException {
    Path home = Path.of(context.getProperty(Wire.HOME));
    Path scratch = Path.of(context.getProperty(Adapter.HOME));
    add(user, MachineChecks.java(name -> ModuleLayer.boot().findModule(name).isPresent()));
    add(user, MachineChecks.temporaryFolder(Path.of(System.getProperty("java.io.tmpdir"))));
    Finding homeFinding = MachineChecks.home(home, Files.getOwner(scratch));
    add(user, homeFinding);
    Map<String, String> configured = homeFinding.ok() ? readSettings(user) : Map.of();
    Optional<RunningStack> stack = findStack(user, home);
    List<PortFinder> finders = finders();
    List<Port> ports =
        finders.stream()
            .flatMap(finder -> finder.ports().stream())
            .sorted(Comparator.comparing(Port::spec))
            .toList();
    show(user, ports);

    String spec =
        Optional.ofNullable(chosen)
            .or(() -> stack.map(RunningStack::transport))
            .or(() -> Optional.ofNullable(configured.get(AdapterSettings.TRANSPORT)))
            .map(String::strip)
            .filter(text -> !text.isEmpty())
            .orElse(VIRTUAL);
    Probe probe = new Probe(context, admin, user, configured);
    if (homeFinding.ok() && !spec.startsWith(VIRTUAL)) {
      Probe.lendFiles(home, scratch);
      probe.useStore(home.resolve(configured.getOrDefault("store", "store/" + Adapter.DEFAULT_ID)));
    }
    Diagnosis diagnosis =
        stack.filter(running -> running.uses(spec)).isPresent()
            ? Diagnosis.of(stack.orElseThrow())
            : Diagnosis.probing(
                spec,
                finders.stream().flatMap(finder -> finder.alternatives(spec).stream()).toList(),
                each -> {
                  user.progress("probing " + each);
                  return probe.run(each);
                });
    user.progress("");
    add(user, diagnosis.finding());
    finish(user, ports, diagnosis);
  }

  private Map<String, String> readSettings(Invocation user) {
    try {
      Map<String, String> configured = settings.current(user);
      add(
          user,
          Finding.fine(
              "settings",
              "transport is " + configured.getOrDefault(AdapterSettings.TRANSPORT, VIRTUAL)));
      return configured;
    } catch (IOException e) {
      add(user, Finding.problem("settings", Failures.describe(e)));
    } catch (BluetoothException e) {
      add(user, Finding.problem("settings", String.valueOf(e.getMessage())));
    }
    return Map.of();
  }

  private Optional<RunningStack> findStack(Invocation user, Path home) {
    try {
      Optional<RunningStack> stack = RunningStack.in(home);
      String detail =
          stack
              .map(
                  running ->
                      "pid %d, %s on %s"
                          .formatted(running.pid(), running.state(), running.transport()))
              .orElse("none is running in this home");
      add(user, Finding.fine("stack", detail));
      return stack;
    } catch (IOException e) {
      add(user, Finding.problem("stack", "cannot ask the running stack: " + Failures.describe(e)));
      return Optional.empty();
    }
  }

  private List<PortFinder> finders() {
    try {
      return context.getServiceReferences(PortFinder.class, null).stream()
          .flatMap(reference -> Stream.ofNullable(context.getService(reference)))
          .toList();
    } catch (InvalidSyntaxException e) {
      throw new AssertionError("there is no filter", e);
    }
  }

  private void add(Invocation user, Finding finding) {
    findings.add(finding);
    line(user, finding.ok() ? "ok" : "PROBLEM", finding.name(), finding.detail());
  }

  /** A port's problem is none of ours unless that port is the chosen one. */
  private void show(Invocation user, List<Port> ports) {
    if (ports.isEmpty()) {
      line(user, "", "ports", "no serial port and no Linux adapter; plug a controller in");
    }
    for (Port port : ports) {
      line(
          user,
          "",
          "port",
          port.spec() + ": " + port.description() + port.problem().map(": "::concat).orElse(""));
    }
  }

  private void line(Invocation user, String verdict, String name, String detail) {
    if (!json) {
      user.print("%-8s %-11s %s".formatted(verdict, name, detail));
    }
  }

  private void finish(Invocation user, List<Port> ports, Diagnosis diagnosis) {
    List<String> failed =
        findings.stream().filter(finding -> !finding.ok()).map(Finding::name).toList();
    if (json) {
      Map<String, @Nullable Object> report = new LinkedHashMap<>();
      report.put("ok", failed.isEmpty());
      report.put(
          "checks",
          findings.stream()
              .map(
                  each ->
                      new TreeMap<String, Object>(
                          Map.of("name", each.name(), "ok", each.ok(), "detail", each.detail())))
              .toList());
      report.put("ports", ports.stream().map(DoctorCommand::report).toList());
      report.put("spec", diagnosis.spec());
      report.put("controller", diagnosis.identity().map(Identity::report).orElse(null));
      user.printJson(report);
    } else if (chosen == null && diagnosis.spec().equals(VIRTUAL)) {
      user.note("bt: that is the virtual radio; probe a real controller with 'bt doctor SPEC'");
    }
    if (!failed.isEmpty()) {
      throw new BluetoothException(
          BluetoothException.Reason.FAILED,
          "something is wrong with: " + String.join(", ", failed));
    }
  }

  private static Map<String, @Nullable Object> report(Port port) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("spec", port.spec());
    report.put("description", port.description());
    report.put("problem", port.problem().orElse(null));
    return report;
  }
}
