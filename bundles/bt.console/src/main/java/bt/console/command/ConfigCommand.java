package bt.console.command;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.ConsoleCommand;
import bt.console.settings.AdapterSettings;
import bt.console.settings.Declaration;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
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

  /** A setting as {@code --json} prints it. */
  private record Row(
      String key, Optional<String> set, Optional<String> fallback, String description) {
    Optional<String> value() {
      return set.or(() -> fallback);
    }

    Map<String, @Nullable Object> report() {
      Map<String, @Nullable Object> report = new LinkedHashMap<>();
      report.put("key", key);
      report.put("value", value().orElse(null));
      report.put("default", fallback.orElse(null));
      report.put("description", description);
      return report;
    }
  }

  private Map<String, Row> rows(Invocation invocation) throws IOException {
    Map<String, String> current = settings.current(invocation);
    Map<String, Row> rows = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    current.forEach(
        (key, value) ->
            rows.put(
                key,
                new Row(key, Optional.of(value), Optional.empty(), "No bundle declares this.")));
    for (Declaration declared : settings.declarations().all()) {
      String key = declared.key();
      Optional<String> set = Optional.ofNullable(current.get(key));
      rows.put(key, new Row(key, set, declared.defaultValue(), declared.description()));
    }
    return rows;
  }

  private void list(Invocation invocation, JsonOption json) throws IOException {
    Collection<Row> rows = rows(invocation).values();
    if (json.wanted) {
      invocation.printJson(rows.stream().map(Row::report).toList());
      return;
    }
    for (Row row : rows) {
      String setting = row.key() + " = " + row.value().orElse("");
      invocation.print("%-36s # %s".formatted(setting, row.description()));
    }
  }

  @CommandLine.Command(description = "Show every setting, with its value and meaning.")
  static final class ListAll implements Command {
    private final ConfigCommand config;

    @Mixin JsonOption json = new JsonOption();

    ListAll(ConfigCommand config) {
      this.config = config;
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      config.list(invocation, json);
    }
  }

  @CommandLine.Command(description = "Show a setting's value, or all settings.")
  static final class Get implements Command {
    private final ConfigCommand config;

    @Mixin JsonOption json = new JsonOption();

    @Parameters(paramLabel = "KEY", arity = "0..1", description = "The setting.")
    @Nullable String key;

    Get(ConfigCommand config) {
      this.config = config;
    }

    @Override
    public void run(Invocation invocation) throws IOException {
      if (key == null) {
        config.list(invocation, json);
        return;
      }
      Row row = config.rows(invocation).get(key);
      if (row == null) {
        throw new BluetoothException(Reason.INVALID, config.settings.declarations().unknown(key));
      }
      if (json.wanted) {
        invocation.printJson(row.report());
      } else {
        invocation.print(row.value().orElse(""));
      }
    }
  }

  @CommandLine.Command(description = "Change a setting.")
  static final class Put implements Command {
    private final AdapterSettings settings;

    @Parameters(index = "0", paramLabel = "KEY", description = "The setting.")
    String key = "";

    @Parameters(index = "1", paramLabel = "VALUE", description = "Its new value.")
    String value = "";

    Put(AdapterSettings settings) {
      this.settings = settings;
    }

    @Override
    public void run(Invocation invocation) throws IOException, InterruptedException {
      settings.set(key, value, invocation);
    }
  }

  @CommandLine.Command(description = "Return a setting to its default.")
  static final class Unset implements Command {
    private final AdapterSettings settings;

    @Parameters(paramLabel = "KEY", description = "The setting.")
    String key = "";

    Unset(AdapterSettings settings) {
      this.settings = settings;
    }

    @Override
    public void run(Invocation invocation) throws IOException, InterruptedException {
      settings.unset(key, invocation);
    }
  }
}
