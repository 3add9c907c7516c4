package bt.console.command.config;

import bt.api.BluetoothException;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.manage.Configuration;
import bt.api.manage.Configuration.Setting;
import bt.console.ConsoleCommand;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.Reports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt config}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {
      Command.NAME + "=config",
      Command.RIGHT + "=use",
      ConsoleCommand.STACK_OPTIONAL + "=true"
    })
@CommandLine.Command(
    description = {
      "Show and change settings.",
      "A change is stored in bt.conf, and a running stack applies it at once."
    })
public final class ConfigCommand implements Command {
  private final Configuration service;

  @Activate
  public ConfigCommand(@Reference Configuration service) {
    this.service = service;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    new ListAll().run(invocation);
  }

  @Spec
  void addSubcommands(CommandSpec spec) {
    spec.addSubcommand("list", new CommandLine(new ListAll()))
        .addSubcommand("get", new CommandLine(new Get()))
        .addSubcommand("set", new CommandLine(new Put()))
        .addSubcommand("unset", new CommandLine(new Unset()));
  }

  private static Fields report(Setting setting) {
    return new Fields()
        .with("key", setting.key())
        .with("value", setting.value())
        .with("default", setting.defaultValue())
        .with("description", setting.description())
        .with("user", setting.user());
  }

  /** Whose settings a subcommand is about. */
  abstract class ForUser implements Command {
    @Option(
        names = "--user",
        paramLabel = "NAME",
        description =
            "This user's own value. Default: the current user's, unless that is the owner.")
    @Nullable String user;

    @Option(names = "--all-users", description = "The value for users who have none of their own.")
    boolean all;

    @Spec CommandSpec spec = CommandSpec.create();

    Configuration settings(Invocation invocation) {
      if (all && user != null) {
        throw new ParameterException(spec.commandLine(), "give --user or --all-users, not both");
      }
      Configuration settings =
          service.actingFor(invocation.caller()).warningTo(Reports.warnings(invocation));
      try {
        return all || user != null ? settings.forUser(Optional.ofNullable(user)) : settings;
      } catch (BluetoothException e) {
        throw new ParameterException(
            spec.commandLine(), "Invalid value for option '--user': " + e.getMessage(), e);
      }
    }
  }

  @CommandLine.Command(description = "Show every setting, with its value and meaning.")
  class ListAll extends ForUser {
    @Mixin JsonOption json = new JsonOption();

    @Override
    public void run(Invocation invocation) throws IOException {
      List<Setting> settings = settings(invocation).list();
      if (json.wanted) {
        invocation.printJson(settings.stream().map(ConfigCommand::report).toList());
        return;
      }
      for (Setting each : settings) {
        String line = each.key() + " = " + (each.hidden() ? "(hidden)" : each.value().orElse(""));
        String whose = each.user().map(name -> "(" + name + "'s own) ").orElse("");
        invocation.print("%-36s # %s%s".formatted(line, whose, each.description()));
      }
    }
  }

  @CommandLine.Command(description = "Show a setting's value, or all settings.")
  final class Get extends ListAll {
    @Parameters(paramLabel = "KEY", arity = "0..1", description = "The setting.")
    @Nullable String key;

    @Override
    public void run(Invocation invocation) throws IOException {
      if (key == null) {
        super.run(invocation);
      } else {
        Setting setting = settings(invocation).get(key);
        json.print(invocation, report(setting), setting.value().orElse(""));
      }
    }
  }

  @CommandLine.Command(description = "Change a setting.")
  final class Put extends ForUser {
    @Parameters(index = "0", paramLabel = "KEY", description = "The setting.")
    String key = "";

    @Parameters(index = "1", paramLabel = "VALUE", description = "Its new value.")
    String value = "";

    @Override
    public void run(Invocation invocation) throws IOException, InterruptedException {
      // Only a caller who may install has a folder, and only that one may set a path.
      boolean hasFolder = invocation.caller().rights().contains(Right.INSTALL);
      Path here = Path.of("");
      settings(invocation).set(key, value, hasFolder ? invocation.resolve(here) : here);
    }
  }

  @CommandLine.Command(
      description = "Return a setting to its default, or a user's own to that of all users.")
  final class Unset extends ForUser {
    @Parameters(paramLabel = "KEY", description = "The setting.")
    String key = "";

    @Override
    public void run(Invocation invocation) throws IOException, InterruptedException {
      settings(invocation).unset(key);
    }
  }
}
