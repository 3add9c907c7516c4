package bt.console.command;

import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.ConsoleCommand;
import bt.console.settings.AdapterSettings;
import bt.console.settings.Values;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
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
  private final AdapterSettings settings;

  @Activate
  public ConfigCommand(@Reference AdapterSettings settings) {
    this.settings = settings;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    new ListAll(this).run(invocation);
  }

  @Spec
  void addSubcommands(CommandSpec spec) {
    spec.addSubcommand("list", new CommandLine(new ListAll(this)))
        .addSubcommand("get", new CommandLine(new Get(this)))
        .addSubcommand("set", new CommandLine(new Put(settings)))
        .addSubcommand("unset", new CommandLine(new Unset(settings)));
  }

  private Values values(Invocation invocation, UserOptions whose) throws IOException {
    return new Values(
        settings.declarations(),
        settings.current(invocation),
        whose.user(() -> settings.user(invocation)),
        invocation.caller());
  }

  private static Map<String, @Nullable Object> report(Values.Row row) {
    Map<String, @Nullable Object> report = new LinkedHashMap<>();
    report.put("key", row.key());
    report.put("value", row.value().orElse(null));
    report.put("default", row.fallback().orElse(null));
    report.put("description", row.description());
    report.put("user", row.user().orElse(null));
    return report;
  }

  private static void list(Invocation invocation, Values values, JsonOption json) {
    if (json.wanted) {
      invocation.printJson(values.all().stream().map(ConfigCommand::report).toList());
      return;
    }
    for (Values.Row row : values.all()) {
      String setting = row.key() + " = " + (row.hidden() ? "(hidden)" : row.value().orElse(""));
      String whose = row.user().map(user -> "(" + user + "'s own) ").orElse("");
      invocation.print("%-36s # %s%s".formatted(setting, whose, row.description()));
    }
  }

  @CommandLine.Command(description = "Show every setting, with its value and meaning.")
  static final class ListAll implements Command {
    private final ConfigCommand config;

    @Mixin JsonOption json = new JsonOption();
    @Mixin UserOptions whose = new UserOptions();

    ListAll(ConfigCommand config) {
      this.config = config;
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      list(invocation, config.values(invocation, whose), json);
    }
  }

  @CommandLine.Command(description = "Show a setting's value, or all settings.")
  static final class Get implements Command {
    private final ConfigCommand config;

    @Mixin JsonOption json = new JsonOption();
    @Mixin UserOptions whose = new UserOptions();

    @Parameters(paramLabel = "KEY", arity = "0..1", description = "The setting.")
    @Nullable String key;

    Get(ConfigCommand config) {
      this.config = config;
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      Values values = config.values(invocation, whose);
      if (key == null) {
        list(invocation, values, json);
        return;
      }
      Values.Row row = values.get(key);
      if (row.hidden()) {
        invocation.caller().require(Right.ADMINISTER);
      }
      if (json.wanted) {
        invocation.printJson(report(row));
      } else {
        invocation.print(row.value().orElse(""));
      }
    }
  }

  @CommandLine.Command(description = "Change a setting.")
  static final class Put implements Command {
    private final AdapterSettings settings;

    @Mixin UserOptions whose = new UserOptions();

    @Parameters(index = "0", paramLabel = "KEY", description = "The setting.")
    String key = "";

    @Parameters(index = "1", paramLabel = "VALUE", description = "Its new value.")
    String value = "";

    Put(AdapterSettings settings) {
      this.settings = settings;
    }

    @Override
    public void run(Invocation invocation) throws IOException, InterruptedException {
      settings.set(whose.target(key, () -> settings.user(invocation)), value, invocation);
    }
  }

  @CommandLine.Command(
      description = "Return a setting to its default, or a user's own to that of all users.")
  static final class Unset implements Command {
    private final AdapterSettings settings;

    @Mixin UserOptions whose = new UserOptions();

    @Parameters(paramLabel = "KEY", description = "The setting.")
    String key = "";

    Unset(AdapterSettings settings) {
      this.settings = settings;
    }

    @Override
    public void run(Invocation invocation) throws IOException, InterruptedException {
      settings.unset(whose.target(key, () -> settings.user(invocation)), invocation);
    }
  }
}
