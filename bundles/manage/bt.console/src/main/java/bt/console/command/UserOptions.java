package bt.console.command;

import bt.api.Settings;
import bt.api.adapter.AdapterManager;
import bt.console.settings.UserKey;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Whose settings a command is about. */
final class UserOptions {
  @Option(
      names = "--user",
      paramLabel = "NAME",
      converter = Name.class,
      description = "This user's own value. Default: the current user's, unless that is the owner.")
  @Nullable String named;

  @Option(names = "--all-users", description = "The value for users who have none of their own.")
  boolean all;

  @Spec(Spec.Target.MIXEE)
  CommandSpec command = CommandSpec.create();

  /** The user whose values are read, or nobody for those that all share. */
  Optional<String> user(Supplier<String> current) {
    if (all && named != null) {
      throw new ParameterException(command.commandLine(), "give --user or --all-users, not both");
    }
    return all ? Optional.empty() : Optional.of(named != null ? named : current.get());
  }

  /** The key that a change of the typed one goes to. */
  String target(String key, Supplier<String> current) {
    return user(current)
        .filter(
            user ->
                named != null
                    || (!user.equals(AdapterManager.OWNER) && Settings.isPerUser(key.strip())))
        .map(user -> new UserKey(user, key.strip()).text())
        .orElse(key);
  }

  static final class Name implements CommandLine.ITypeConverter<String> {
    @Override
    public String convert(String text) {
      String name = text.strip().toLowerCase(Locale.ROOT);
      if (!UserKey.isName(name)) {
        throw new CommandLine.TypeConversionException(
            "a user's name has 1 to 32 of a-z, 0-9, - and _, and begins with a letter or a digit");
      }
      return name;
    }
  }
}
