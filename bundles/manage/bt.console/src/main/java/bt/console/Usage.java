package bt.console;

import bt.api.command.Command;
import bt.api.io.Text;
import java.util.Arrays;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** How commands are parsed and described, the same for every bundle's. */
final class Usage {
  private Usage() {}

  static CommandLine parser(String name, Command command) {
    CommandLine parser =
        new CommandLine(command)
            .setCommandName("bt " + name)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true);
    addHelp(parser);
    return parser;
  }

  static String overview(Commands commands) {
    StringBuilder text =
        new StringBuilder(
            """
            Usage: bt [--home DIR] COMMAND [ARGUMENT...]
            Bluedock, a Bluetooth host stack. 'bt COMMAND --help' describes a command.

              --home DIR   The folder for settings, bonds and installed bundles.
                           Default: $BT_HOME, or else $XDG_DATA_HOME/bluedock.
              --help       Show this help.
              --version    Show the version.

            Commands:
            """);
    for (String name : commands.names()) {
      text.append(Text.printable("  %-12s %s".formatted(name, summary(commands, name))));
      text.append('\n');
    }
    return text.toString();
  }

  private static String summary(Commands commands, String name) {
    try (Commands.Instance instance = commands.create(name).orElseThrow()) {
      // The annotation alone: a whole parser for each command would take far longer.
      CommandLine.Command about =
          instance.command().getClass().getAnnotation(CommandLine.Command.class);
      return about == null || about.description().length == 0 ? "" : about.description()[0];
    } catch (RuntimeException | LinkageError e) {
      return "(not available)";
    }
  }

  private static void addHelp(CommandLine parser) {
    CommandSpec spec = parser.getCommandSpec();
    String[] free =
        Stream.of("-h", "--help")
            .filter(name -> !spec.optionsMap().containsKey(name))
            .toArray(String[]::new);
    if (Arrays.asList(free).contains("--help")) {
      spec.addOption(
          OptionSpec.builder(free).usageHelp(true).description("Show this help.").build());
    }
    parser.getSubcommands().values().forEach(Usage::addHelp);
  }
}
