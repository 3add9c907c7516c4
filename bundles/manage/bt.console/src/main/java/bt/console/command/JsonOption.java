package bt.console.command;

import picocli.CommandLine.Option;

/** The option of every command that reports. */
public final class JsonOption {
  @Option(names = "--json", description = "Print JSON, for programs.")
  public boolean wanted;
}
