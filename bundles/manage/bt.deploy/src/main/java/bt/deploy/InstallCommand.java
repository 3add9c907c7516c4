package bt.deploy;

import bt.api.command.Command;
import bt.api.command.Invocation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bt install}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=install", Command.RIGHT + "=install"})
@CommandLine.Command(
    description = {
      "Install or update bundles in the running stack.",
      "They are copied into the home folder, and stay installed. If one of them does not start,"
          + " none is installed. A bundle runs with all of the stack's rights."
    })
public final class InstallCommand implements Command {
  private final Deployer deployer;

  @Option(names = "--force", description = "Install a version that is there already.")
  boolean force;

  @Parameters(
      paramLabel = "JAR",
      arity = "1..*",
      description = "An OSGi bundle, or the name of one that Bluedock ships.")
  List<Path> jars = new ArrayList<>();

  @Activate
  public InstallCommand(@Reference Deployer deployer) {
    this.deployer = deployer;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    deployer.install(jars, invocation::resolve, force).forEach(invocation::print);
  }
}
