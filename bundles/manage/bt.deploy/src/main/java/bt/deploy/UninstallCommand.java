package bt.deploy;

import bt.api.command.Command;
import bt.api.command.Invocation;
import java.io.IOException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** {@code bt uninstall}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=uninstall", Command.RIGHT + "=install"})
@CommandLine.Command(
    description = {
      "Remove a bundle from the running stack.",
      "A built-in one stays away too, until it is installed again."
    })
public final class UninstallCommand implements Command {
  private final Deployer deployer;

  @Parameters(paramLabel = "NAME", description = "A name that 'bt bundles' shows.")
  String name = "";

  @Activate
  public UninstallCommand(@Reference Deployer deployer) {
    this.deployer = deployer;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    invocation.print(deployer.uninstall(name));
  }
}
