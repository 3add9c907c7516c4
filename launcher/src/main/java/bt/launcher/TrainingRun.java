package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.console.wire.Request;
import bt.console.wire.Wire;
import bt.deploy.store.TimeLimit;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Starts a stack on the virtual radio, asks for its status as a client would, and stops it. The JVM
 * then has loaded the classes that bt-prepare wants in its archive.
 */
final class TrainingRun {
  /** The system property by which bt-prepare asks for it. */
  static final String PROPERTY = "bt.training";

  private static final TimeLimit PATIENCE = new TimeLimit(Duration.ofMinutes(5));

  private TrainingRun() {}

  /** Completes {@code stop} once the stack in the home is on, or has had its time. */
  static void stopWhenOn(Home home, CompletableFuture<Void> stop) {
    CompletableFuture.runAsync(() -> PATIENCE.await(() -> isOn(home)))
        .whenComplete((unused, failure) -> stop.complete(null));
  }

  private static boolean isOn(Home home) {
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    Client client =
        new Client(
            new Request(List.of("status", "--json"), "/", false, false, false),
            InputStream.nullInputStream(),
            new Terminal(said, said, new TerminalSize.OfUser()),
            new CompletableFuture<>());
    try {
      Optional<Wire> stack = home.connect();
      return stack.isPresent()
          && client.run(stack.get()).isPresent()
          && said.toString(UTF_8).contains("\"state\":\"ON\"");
    } catch (IOException notYet) {
      return false;
    }
  }
}
