package bt.console.command;

import bt.api.command.Invocation;
import picocli.CommandLine.Option;

/** The option of every command that reports. */
public final class JsonOption {
  @Option(names = "--json", description = "Print JSON, for programs.")
  public boolean wanted;

  /** Prints the value as JSON, or else the line. */
  public void print(Invocation invocation, Object value, String line) {
    if (wanted) {
      invocation.printJson(value);
    } else {
      invocation.print(line);
    }
  }
}
