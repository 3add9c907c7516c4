package bt.console.command.config;

import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.Reports;
import bt.console.settings.AdapterSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/**
 * Makes the adapter and returns. The launcher then keeps the process alive, so that the stack does
 * not depend on one command's thread.
 */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=run", Command.RIGHT + "=install"})
@CommandLine.Command(
    description = {
      "Run the stack in the foreground, until SIGTERM or Ctrl-C.",
      "Settings come from bt.conf in the home folder. Options override them for this run only."
    })
public final class RunCommand implements Command {
  private final AdapterSettings settings;

  @Option(
      names = "--transport",
      paramLabel = "SPEC",
      description =
          "The controller: virtual (the default), linux:hciN, tcp:HOST:PORT, unix:PATH or"
              + " serial:PORT[,BAUD][,h5][,noflow].")
  @Nullable String transport;

  @Option(
      names = "--profiles",
      paramLabel = "A,B",
      description = "The profiles to run. Default: *, every installed one.")
  @Nullable String profiles;

  @Option(
      names = "--snoop",
      paramLabel = "FILE",
      description = "Capture HCI traffic in a btsnoop file.")
  @Nullable String snoop;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Any setting that 'bt config list' shows.")
  Map<String, String> others = new LinkedHashMap<>();

  @Activate
  public RunCommand(@Reference AdapterSettings settings) {
    this.settings = settings;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    Map<String, String> flags = new LinkedHashMap<>(others);
    Optional.ofNullable(transport).ifPresent(value -> flags.put(AdapterSettings.TRANSPORT, value));
    Optional.ofNullable(profiles).ifPresent(value -> flags.put(AdapterSettings.PROFILES, value));
    Optional.ofNullable(snoop).ifPresent(value -> flags.put("snoop", value));
    Map<String, String> all =
        settings.start(flags, invocation.resolve(Path.of("")), Reports.warnings(invocation));
    String chosen = all.getOrDefault(AdapterSettings.TRANSPORT, "");
    if (chosen.isBlank() || chosen.strip().equalsIgnoreCase("virtual")) {
      invocation.note("bt: using the virtual radio; for a real controller, give --transport");
    }
  }
}
