package bt.console.command.adapter;

import picocli.CommandLine.Option;

/** Why the power is changed. */
final class ReasonOption {
  @Option(names = "--reason", paramLabel = "TEXT", description = "Why, for the log in 'bt dump'.")
  String text = "no reason given";
}
