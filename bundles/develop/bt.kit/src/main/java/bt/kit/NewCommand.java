package bt.kit;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.profile.Profile;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;

/** {@code bt new}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {
      Command.NAME + "=new",
      Command.RIGHT + "=use",
      Command.STANDALONE + ":Boolean=true"
    })
@CommandLine.Command(
    name = "new",
    description = "Start a Maven project for a profile or a GATT service, with a test.")
public final class NewCommand implements Command {
  /** The framework property in which the launcher names the distribution's folder. */
  private static final String DISTRIBUTION = "bt.deploy.distribution";

  private final BundleContext context;

  @CommandLine.Spec private CommandLine.Model.@Nullable CommandSpec spec;

  @CommandLine.Parameters(
      index = "0",
      paramLabel = "KIND",
      description = "profile or gatt-service.")
  private String kindWord = "";

  @CommandLine.Parameters(
      index = "1",
      paramLabel = "NAME",
      description = "Such as car-horn or 'Car Horn'; com.acme.horn gives the package too.")
  private String typedName = "";

  @CommandLine.Parameters(index = "2", paramLabel = "DIR", description = "A new or empty folder.")
  private Path folder = Path.of("");

  @Activate
  public NewCommand(BundleContext context) {
    this.context = context;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    Kind kind =
        Kind.named(kindWord)
            .orElseThrow(
                () -> wrongUsage("KIND is profile or gatt-service, not '" + kindWord + "'"));
    ProjectName name;
    try {
      name = ProjectName.parse(typedName);
    } catch (IllegalArgumentException e) {
      throw wrongUsage(String.valueOf(e.getMessage()));
    }
    if (isBuiltInProfile(name.dashed())) {
      throw wrongUsage(
          "Bluedock has a profile named " + name.dashed() + ", so choose another name");
    }
    String distribution = context.getProperty(DISTRIBUTION);
    if (distribution == null) {
      throw new BluetoothException(
          Reason.UNSUPPORTED, "this framework has no distribution to take a project's jars from");
    }
    String version = context.getBundle().getVersion().toString();
    NewFolder.fill(
        invocation.resolve(folder),
        new Templates(kind, name, version, new SecureRandom()).render(),
        StackJars.of(Path.of(distribution)));
    invocation.print(
        "made the %s %s (bundle %s) in %s"
            .formatted(kind.word(), name.dashed(), name.javaPackage(), folder));
    invocation.note(
        "in that folder, run 'mvn verify', then 'bt install target/" + name.dashed() + ".jar'");
  }

  private boolean isBuiltInProfile(String name) {
    try {
      return context.getServiceReferences(Profile.class, "(bt.profile.name=" + name + ")").stream()
          .anyMatch(offer -> String.valueOf(offer.getBundle().getSymbolicName()).startsWith("bt."));
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(name, e);
    }
  }

  private CommandLine.ParameterException wrongUsage(String message) {
    return new CommandLine.ParameterException(Objects.requireNonNull(spec).commandLine(), message);
  }
}
