package bt.console.doctor;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.file.FileErrors;
import bt.api.port.Port;
import bt.api.port.PortFinder;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.Reports;
import bt.console.settings.AdapterSettings;
import bt.console.wire.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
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
  private final List<Check> checks = new ArrayList<>();

  @Parameters(
      paramLabel = "SPEC",
      arity = "0..1",
      description = "The controller. By default the running stack's, or else that of bt.conf.")
  @Nullable String chosen;

  @CommandLine.Mixin JsonOption json = new JsonOption();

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
    Check homeCheck = MachineChecks.home(home, Files.getOwner(scratch));
    add(user, homeCheck);
    Map<String, String> configured = homeCheck.ok() ? readSettings(user) : Map.of();
    Optional<RunningStack> stack = findStack(user, home);
    List<PortFinder> finders = user.services(PortFinder.class);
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
    if (homeCheck.ok() && !spec.startsWith(VIRTUAL)) {
      probe.useHome(home, scratch);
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
    add(user, diagnosis.check());
    finish(user, ports, diagnosis);
  }

  private Map<String, String> readSettings(Invocation user) {
    try {
      Map<String, String> configured = settings.current(Reports.warnings(user));
      String transport = configured.getOrDefault(AdapterSettings.TRANSPORT, VIRTUAL);
      add(user, Check.fine("settings", "transport is " + transport));
      return configured;
    } catch (IOException e) {
      add(user, Check.problem("settings", FileErrors.describe(e)));
    } catch (BluetoothException e) {
      add(user, Check.problem("settings", String.valueOf(e.getMessage())));
    }
    return Map.of();
  }

  private Optional<RunningStack> findStack(Invocation user, Path home) {
    try {
      Optional<RunningStack> stack = RunningStack.in(home);
      String detail = stack.map(RunningStack::describe).orElse("none is running in this home");
      add(user, Check.fine("stack", detail));
      return stack;
    } catch (IOException e) {
      add(user, Check.problem("stack", "cannot ask the running stack: " + FileErrors.describe(e)));
      return Optional.empty();
    }
  }

  private void add(Invocation user, Check check) {
    checks.add(check);
    line(user, check.ok() ? "ok" : "PROBLEM", check.name(), check.detail());
  }

  /** A port's problem is none of ours unless that port is the chosen one. */
  private void show(Invocation user, List<Port> ports) {
    if (ports.isEmpty()) {
      line(user, "", "ports", "no serial port and no Linux adapter; plug a controller in");
    }
    for (Port port : ports) {
      String problem = port.problem().map(": "::concat).orElse("");
      line(user, "", "port", port.spec() + ": " + port.description() + problem);
    }
  }

  private void line(Invocation user, String verdict, String name, String detail) {
    if (!json.wanted) {
      user.print("%-8s %-11s %s".formatted(verdict, name, detail));
    }
  }

  private void finish(Invocation user, List<Port> ports, Diagnosis diagnosis) {
    List<String> failed = checks.stream().filter(check -> !check.ok()).map(Check::name).toList();
    if (json.wanted) {
      user.printJson(
          new Fields()
              .with("ok", failed.isEmpty())
              .with("checks", checks.stream().map(Check::report).toList())
              .with("ports", ports.stream().map(DoctorCommand::report).toList())
              .with("spec", diagnosis.spec())
              .with("controller", diagnosis.identity().map(Identity::report)));
    } else if (chosen == null && diagnosis.spec().equals(VIRTUAL)) {
      user.note("bt: that is the virtual radio; probe a real controller with 'bt doctor SPEC'");
    }
    if (!failed.isEmpty()) {
      throw new BluetoothException(
          BluetoothException.Reason.FAILED,
          "something is wrong with: " + String.join(", ", failed));
    }
  }

  private static Fields report(Port port) {
    return new Fields()
        .with("spec", port.spec())
        .with("description", port.description())
        .with("problem", port.problem());
  }
}
