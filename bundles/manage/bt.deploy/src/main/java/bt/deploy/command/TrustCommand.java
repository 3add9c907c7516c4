package bt.deploy.command;

import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.deploy.trust.Signer;
import bt.deploy.trust.TrustStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/**
 * {@code bt trust}. It needs no stack, but runs in one that is there, which checks the caller's
 * rights and keeps the store its owner's.
 */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {
      Command.NAME + "=trust",
      Command.RIGHT + "=install",
      "bt.console.stack.optional=true"
    })
@CommandLine.Command(
    description = {
      "Add, list or remove the signers whose bundles may be installed.",
      "With none, unsigned bundles may be installed too."
    },
    subcommands = {TrustCommand.Add.class, TrustCommand.Show.class, TrustCommand.Remove.class})
public final class TrustCommand implements Command {
  /** The framework property with the user's home, where the adapters' is a scratch folder. */
  private static final String USER_HOME = "bt.console.home";

  private static final String OPEN = "no signer is trusted, so unsigned bundles can be installed";

  private final TrustStore store;

  @Spec CommandSpec spec = CommandSpec.create();

  @Activate
  public TrustCommand(BundleContext context) {
    String home = context.getProperty(USER_HOME);
    store = new TrustStore(Path.of(home != null ? home : context.getProperty(Adapter.HOME)));
  }

  @Override
  public void run(Invocation invocation) {
    throw new ParameterException(spec.commandLine(), "give add, list or remove");
  }

  abstract static class Subcommand implements Command {
    @ParentCommand @Nullable TrustCommand parent;

    TrustStore store() {
      return Objects.requireNonNull(parent).store;
    }
  }

  @CommandLine.Command(
      name = "add",
      description = "Trust a signer. From then on, every jar must be signed by a trusted one.")
  static final class Add extends Subcommand {
    @Parameters(paramLabel = "FILE", arity = "1..*", description = "A certificate, PEM or DER.")
    List<Path> files = new ArrayList<>();

    @Override
    public void run(Invocation invocation) throws IOException {
      store().add(files.stream().map(invocation::resolve).toList()).forEach(invocation::print);
    }
  }

  @CommandLine.Command(name = "list", description = "List the trusted signers.")
  static final class Show extends Subcommand {
    @Option(names = "--json", description = "Print JSON, for programs.")
    boolean json;

    @Override
    public void run(Invocation invocation) throws IOException {
      List<Signer> signers = store().read();
      if (json) {
        invocation.printJson(signers.stream().map(Show::report).toList());
      } else if (signers.isEmpty()) {
        invocation.note(OPEN);
      } else {
        signers.forEach(signer -> invocation.print(signer.fingerprint() + "  " + signer.subject()));
      }
    }

    private static Map<String, String> report(Signer signer) {
      return new TreeMap<>(
          Map.of("fingerprint", signer.fingerprint(), "subject", signer.subject()));
    }
  }

  @CommandLine.Command(
      name = "remove",
      description = "Stop trusting a signer. Its bundles that are installed stay so.")
  static final class Remove extends Subcommand {
    @Parameters(
        paramLabel = "SIGNER",
        description = "A subject, a common name, or at least 8 digits of a fingerprint.")
    String signer = "";

    @Override
    public void run(Invocation invocation) throws IOException {
      invocation.print("removed " + store().remove(signer));
      if (store().read().isEmpty()) {
        invocation.note(OPEN);
      }
    }
  }
}
