package bt.deploy.command;

import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.manage.BundleStatus;
import bt.api.manage.InstallReport;
import bt.api.manage.Installer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command for each method of the {@link Installer}. */
public abstract class InstallerCommand implements Command {
  private final Installer installer;

  @Option(names = "--json", description = "Print JSON, for programs.")
  boolean json;

  InstallerCommand(Installer installer) {
    this.installer = installer;
  }

  Installer installerFor(Invocation invocation) {
    return installer.actingFor(invocation.caller());
  }

  void print(InstallReport report, Invocation invocation) {
    if (json) {
      invocation.printJson(report.toMap());
    } else {
      report.toLines().forEach(invocation::print);
    }
  }

  /** One that may replace a version that runs. */
  abstract static class Update extends InstallerCommand {
    final Set<Installer.Option> options = EnumSet.noneOf(Installer.Option.class);

    Update(Installer installer) {
      super(installer);
    }

    @Option(names = "--seamless", description = "Refuse an update that would reconnect a device.")
    void seamless(boolean given) {
      if (given) {
        options.add(Installer.Option.SEAMLESS);
      }
    }
  }

  /** {@code bt install}. */
  @Component(
      service = Command.class,
      scope = ServiceScope.PROTOTYPE,
      property = {Command.NAME + "=install", Command.RIGHT + "=install"})
  @CommandLine.Command(
      description = {
        "Install or update bundles in the running stack.",
        "They are copied into the home folder, and stay installed. Optional bundles that they need"
            + " come with them. If one does not start, none is installed. A bundle runs with all of"
            + " the stack's rights."
      })
  public static final class Install extends Update {
    @Option(names = "--force", description = "Install a version that is there already.")
    boolean force;

    @Parameters(
        paramLabel = "JAR",
        arity = "1..*",
        description = "An OSGi bundle, or the name of one that Bluedock ships.")
    List<Path> jars = new ArrayList<>();

    @Activate
    public Install(@Reference Installer installer) {
      super(installer);
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      if (force) {
        options.add(Installer.Option.FORCE);
      }
      List<Path> meant = jars.stream().map(jar -> fileOrName(jar, invocation)).toList();
      print(installerFor(invocation).install(meant, options), invocation);
    }

    private static Path fileOrName(Path given, Invocation invocation) {
      Path file = invocation.resolve(given);
      return given.getParent() != null || Files.isRegularFile(file) ? file : given;
    }
  }

  /** {@code bt rollback}. */
  @Component(
      service = Command.class,
      scope = ServiceScope.PROTOTYPE,
      property = {Command.NAME + "=rollback", Command.RIGHT + "=install"})
  @CommandLine.Command(
      description = {
        "Return to a bundle's previous version.",
        "A second rollback undoes the first."
      })
  public static final class Rollback extends Update {
    @Parameters(paramLabel = "NAME", description = "A bundle for which 'bt bundles' shows one.")
    String name = "";

    @Activate
    public Rollback(@Reference Installer installer) {
      super(installer);
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      print(installerFor(invocation).rollBack(name, options), invocation);
    }
  }

  /** {@code bt uninstall}. */
  @Component(
      service = Command.class,
      scope = ServiceScope.PROTOTYPE,
      property = {Command.NAME + "=uninstall", Command.RIGHT + "=install"})
  @CommandLine.Command(
      description = {
        "Remove a bundle from the running stack.",
        "A built-in one stays away too, until it is installed again."
      })
  public static final class Uninstall extends InstallerCommand {
    @Parameters(paramLabel = "NAME", description = "A name that 'bt bundles' shows.")
    String name = "";

    @Activate
    public Uninstall(@Reference Installer installer) {
      super(installer);
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      print(installerFor(invocation).uninstall(name), invocation);
    }
  }

  /** {@code bt bundles}. */
  @Component(
      service = Command.class,
      scope = ServiceScope.PROTOTYPE,
      property = {Command.NAME + "=bundles", Command.RIGHT + "=use"})
  @CommandLine.Command(description = "List the bundles of the running stack.")
  public static final class ListBundles extends InstallerCommand {
    @Activate
    public ListBundles(@Reference Installer installer) {
      super(installer);
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      List<BundleStatus> bundles = installerFor(invocation).bundles();
      if (json) {
        invocation.printJson(bundles.stream().map(BundleStatus::toMap).toList());
        return;
      }
      int width = bundles.stream().mapToInt(bundle -> bundle.name().length()).max().orElse(1);
      String columns = "%-" + width + "s  %-9s  %-9s  %s";
      for (BundleStatus bundle : bundles) {
        StringBuilder line =
            new StringBuilder(
                columns.formatted(
                    bundle.name(), bundle.state(), bundle.origin(), bundle.version()));
        bundle.remarks().forEach((key, value) -> line.append("  " + key + ": " + value));
        invocation.print(line.toString());
      }
    }
  }
}
