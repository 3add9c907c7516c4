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

/** {@code bt rollback}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=rollback", Command.RIGHT + "=install"})
@CommandLine.Command(
    description = {"Return to a bundle's previous version.", "A second rollback undoes the first."})
public final class RollbackCommand implements Command {
  private final Deployer deployer;

  @Parameters(paramLabel = "NAME", description = "A bundle for which 'bt bundles' shows one.")
  String name = "";

  @Activate
  public RollbackCommand(@Reference Deployer deployer) {
    this.deployer = deployer;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    invocation.print(deployer.rollBack(name));
  }
}
