package bt.console;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Command;
import bt.api.file.FileErrors;
import bt.console.Commands.Instance;
import bt.console.Commands.Need;
import bt.console.wire.Frame;
import bt.console.wire.Frame.Kind;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.ClosedByInterruptException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Finds, parses and runs a session's command, and turns its end into an exit status. */
record Dispatcher(Commands commands) {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int WRONG_USAGE = 2;

  private static final Logger LOG = System.getLogger(Dispatcher.class.getName());

  static BluetoothException noStack(Commands commands) {
    return new BluetoothException(
        Reason.NOT_READY,
        "no stack is running in " + commands.home() + "; start one with 'bt run'");
  }

  /** Returns the session's last frame. */
  Frame run(Session session) {
    try {
      return dispatch(session, session.request().arguments());
    } catch (ParameterException e) {
      return fail(session, WRONG_USAGE, explain(e));
    } catch (InterruptedException | InterruptedIOException | ClosedByInterruptException e) {
      return fail(session, FAILED, session.interruption());
    } catch (IOException | RuntimeException | LinkageError | StackOverflowError e) {
      LOG.log(Level.DEBUG, "a command failed", e);
      return fail(session, FAILED, explainFailure(e));
    }
  }

  private Frame dispatch(Session session, List<String> words)
      throws IOException, InterruptedException {
    String name = words.isEmpty() ? "--help" : words.get(0);
    List<String> rest = words.stream().skip(1).toList();
    if (name.equals("help") && !rest.isEmpty() && !rest.get(0).startsWith("-")) {
      return dispatch(
          session,
          Stream.concat(rest.stream().dropWhile("help"::equals), Stream.of("--help")).toList());
    }
    switch (name) {
      case "help", "--help", "-h" -> session.write(Kind.OUTPUT, Usage.overview(commands));
      case "--version", "-V" -> session.write(Kind.OUTPUT, "Bluedock " + commands.version() + "\n");
      default -> {
        Optional<Instance> found = commands.create(name);
        if (found.isEmpty()) {
          return fail(session, WRONG_USAGE, unknown(name));
        }
        try (Instance instance = found.get()) {
          return execute(session, name, instance, rest);
        }
      }
    }
    return Frame.exit(DONE);
  }

  private Frame execute(Session session, String name, Instance instance, List<String> arguments)
      throws IOException, InterruptedException {
    if (!session.caller().rights().contains(instance.right()) && arguments.contains("--help")) {
      // Unparsed, as a converter is the command's own code.
      return help(session, Usage.parser(name, instance.command()));
    }
    session.caller().require(instance.right());
    List<CommandLine> chain =
        Usage.parser(name, instance.command())
            .parseArgs(arguments.toArray(String[]::new))
            .asCommandLineList();
    CommandLine chosen = chain.get(chain.size() - 1);
    if (chain.stream().anyMatch(CommandLine::isUsageHelpRequested)) {
      return help(session, chosen);
    }
    if (!(chosen.getCommandSpec().userObject() instanceof Command command)) {
      throw new ParameterException(chosen, "Missing subcommand");
    }
    if (instance.need() == Need.STANDALONE && commands.isStack()) {
      return Frame.of(Kind.STANDALONE);
    }
    if (instance.need() == Need.STACK && !commands.isStack()) {
      throw noStack(commands);
    }
    try {
      command.run(instance.invocation().apply(session));
    } finally {
      // What is left of an interrupt must not cut short the release of the command's services.
      Thread.interrupted();
    }
    return Frame.exit(DONE);
  }

  private static Frame help(Session session, CommandLine parser) {
    session.write(Kind.OUTPUT, parser.getUsageMessage(CommandLine.Help.Ansi.OFF));
    return Frame.exit(DONE);
  }

  private String unknown(String name) {
    String help = "see 'bt --help'";
    return name.startsWith("-")
        ? "unknown option '%s'; %s"
            .formatted(
                name, Suggestions.advice(name, List.of("--home", "--help", "--version"), help))
        : "unknown command '%s'; %s"
            .formatted(name, Suggestions.advice(name, commands.names(), help));
  }

  private static String explain(ParameterException wrong) {
    CommandLine parser = wrong.getCommandLine();
    String advice = "see '" + parser.getCommandSpec().qualifiedName() + " --help'";
    if (wrong instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().get(0);
      Set<String> known =
          word.startsWith("-")
              ? parser.getCommandSpec().optionsMap().keySet()
              : parser.getSubcommands().keySet();
      advice =
          word.equals("--home") || word.startsWith("--home=")
              ? "--home comes before the command"
              : Suggestions.advice(word, known, advice);
    }
    return String.valueOf(wrong.getMessage()).replaceFirst("^Error: ", "") + "; " + advice;
  }

  private static String explainFailure(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null
        && (failure instanceof UncheckedIOException || failure instanceof CompletionException)) {
      return explainFailure(cause);
    }
    if (failure instanceof IOException io) {
      return FileErrors.describe(io);
    }
    return failure instanceof BluetoothException
        ? String.valueOf(failure.getMessage())
        : "the command broke: " + failure;
  }

  private static Frame fail(Session session, int status, String message) {
    session.send(Session.errorLine(message));
    return Frame.exit(status);
  }
}
