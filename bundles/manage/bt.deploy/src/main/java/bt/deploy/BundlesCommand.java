package bt.deploy;

import bt.api.command.Command;
import bt.api.command.Invocation;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code bt bundles}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=bundles", Command.RIGHT + "=use"})
@CommandLine.Command(description = "List the bundles of the running stack.")
public final class BundlesCommand implements Command {
  private final Deployer deployer;

  @Option(names = "--json", description = "Print JSON, for programs.")
  boolean json;

  @Activate
  public BundlesCommand(@Reference Deployer deployer) {
    this.deployer = deployer;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    List<Listing> bundles = deployer.list();
    if (json) {
      invocation.printJson(bundles.stream().map(BundlesCommand::report).toList());
      return;
    }
    int width = bundles.stream().mapToInt(bundle -> bundle.name().length()).max().orElse(0);
    for (Listing bundle : bundles) {
      String name = bundle.name() + " ".repeat(width - bundle.name().length());
      invocation.print(
          "%s  %-9s  %-9s  %s%s"
              .formatted(name, bundle.state(), bundle.origin(), bundle.version(), remarks(bundle)));
    }
  }

  private static Map<String, Object> report(Listing bundle) {
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("name", bundle.name());
    report.put("version", bundle.version());
    report.put("state", bundle.state());
    report.put("origin", bundle.origin());
    report.putAll(bundle.remarks());
    return report;
  }

  private static String remarks(Listing bundle) {
    return bundle.remarks().entrySet().stream()
        .map(remark -> "  " + remark.getKey() + ": " + remark.getValue())
        .collect(Collectors.joining());
  }
}
