package bt.console.command;

import bt.api.Bearer;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The choice of one radio. */
public final class BearerOptions {
  @Option(names = "--le", description = "Use Low Energy only.")
  boolean le;

  @Option(names = "--classic", description = "Use Classic only.")
  boolean classic;

  @Spec(Spec.Target.MIXEE)
  CommandSpec command = CommandSpec.create();

  public Optional<Bearer> chosen() {
    if (le && classic) {
      throw wrong("give --le or --classic, not both");
    }
    return le || classic ? Optional.of(le ? Bearer.LE : Bearer.CLASSIC) : Optional.empty();
  }

  public ParameterException wrong(String usage) {
    return new ParameterException(command.commandLine(), usage);
  }
}
