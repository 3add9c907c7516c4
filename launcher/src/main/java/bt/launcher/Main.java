package bt.launcher;

import bt.api.file.FileErrors;
import bt.console.wire.Request;
import bt.console.wire.Wire;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** {@code bt}: passes a command to the running stack, or starts a framework for it. */
public final class Main {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int WRONG_USAGE = 2;

  private Main() {}

  public static void main(String[] words) {
    nameSocketProvider();
    System.exit(run(words));
  }

  /**
   * Java would open every jar of the class path to look for another: a tenth of a command's time.
   */
  private static void nameSocketProvider() {
    String linux = "sun.nio.ch.EPollSelectorProvider";
    if (Class.forName(Object.class.getModule(), linux) != null) {
      System.getProperties().putIfAbsent("java.nio.channels.spi.SelectorProvider", linux);
    }
  }

  private static int run(String[] words) {
    Arguments arguments;
    try {
      arguments = Arguments.parse(List.of(words), System.getenv());
    } catch (IllegalArgumentException e) {
      Terminal.STANDARD.complain(String.valueOf(e.getMessage()));
      return WRONG_USAGE;
    }
    try {
      return run(arguments);
    } catch (IOException e) {
      Terminal.STANDARD.complain(FileErrors.describe(e));
      Log.trace(e);
    } catch (RuntimeException e) {
      Terminal.STANDARD.complain("the launcher broke: " + e + "; BT_DEBUG=1 shows where");
      Log.trace(e);
    }
    return FAILED;
  }

  private static int run(Arguments arguments) throws IOException {
    Home home = new Home(arguments.home());
    Request request =
        new Request(
            arguments.command(),
            System.getProperty("user.dir"),
            Boolean.getBoolean("bt.terminal.input"),
            Boolean.getBoolean("bt.terminal.output"),
            Boolean.getBoolean("bt.terminal.error"));
    Signals signals = Signals.install();
    if (arguments.startsStack()) {
      return runStack(home, request, signals.stop());
    }
    Optional<Wire> stack = home.connect();
    Client client = new Client(request, System.in, Terminal.STANDARD, signals.stop());
    OptionalInt status = stack.isPresent() ? client.run(stack.get()) : OptionalInt.empty();
    return status.isPresent() ? status.getAsInt() : runAlone(home, client);
  }

  private static int runStack(Home home, Request request, CompletableFuture<Void> stop)
      throws IOException {
    // A signal during the start is for the stack, and waits until that is there.
    Client client = new Client(request, System.in, Terminal.STANDARD, new CompletableFuture<>());
    Closeable lock = home.lock();
    if (Boolean.getBoolean(TrainingRun.PROPERTY)) {
      TrainingRun.stopWhenOn(home, stop);
    }
    try (lock;
        Container container = Container.forStack(home)) {
      int status;
      do {
        status = client.run(container.connect()).orElse(FAILED);
      } while (status == DONE && !container.runUntil(stop));
      return status;
    }
  }

  private static int runAlone(Home home, Client client) throws IOException {
    try (Container container = Container.throwAway(home)) {
      return client.run(container.connect()).orElse(FAILED);
    }
  }
}
