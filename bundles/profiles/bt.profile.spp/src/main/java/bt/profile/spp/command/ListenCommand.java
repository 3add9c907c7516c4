package bt.profile.spp.command;

import bt.api.Registration;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.api.serial.SerialServer;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code bt spp listen}. */
@CommandLine.Command(
    name = "listen",
    description =
        "Offer a serial port, and join its first connection to standard input and output.")
final class ListenCommand implements Command {
  @Option(
      names = "--echo",
      description = "Instead, send every device its own bytes back, until interrupted.")
  boolean echo;

  @Option(
      names = "--uuid",
      paramLabel = "UUID",
      converter = Arguments.ToUuid.class,
      description = "The service's class. Default: 1101, a plain serial port.")
  UUID uuid = SerialPorts.SERIAL_PORT;

  @Option(
      names = "--channel",
      paramLabel = "N",
      converter = Arguments.ToChannel.class,
      description = "Its RFCOMM channel. Default: the lowest free one.")
  @Nullable Integer channel;

  @Option(names = "--name", paramLabel = "TEXT", description = "Its name. Default: Serial Port.")
  String name = "Serial Port";

  @Option(
      names = "--linger",
      paramLabel = "SECONDS",
      converter = Arguments.ToSeconds.class,
      description =
          "Once the input has ended, close after this much silence. Default: the device closes.")
  @Nullable Duration linger;

  @Spec CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws IOException, InterruptedException {
    if (echo && linger != null) {
      throw new ParameterException(spec.commandLine(), "--echo reads no input, so has no --linger");
    }
    SppCommand.ports(invocation);
    CompletableFuture<SerialConnection> first = new CompletableFuture<>();
    ExecutorService threads =
        Executors.newCachedThreadPool(task -> new Thread(task, "bt-spp-echo"));
    Consumer<SerialConnection> taker =
        connection -> {
          if (echo) {
            threads.execute(() -> echo(invocation, connection));
          } else if (!first.complete(connection)) {
            connection.close();
          }
        };
    OptionalInt wanted = channel == null ? OptionalInt.empty() : OptionalInt.of(channel);
    CommandServer server = new CommandServer(uuid, name, wanted, new CompletableFuture<>(), taker);
    Registration offer = invocation.publish(SerialServer.class, server);
    try {
      invocation.note("listening on channel " + invocation.await(server.given()));
      // With --echo, only an interrupt ends this wait.
      SerialConnection connection = invocation.await(first);
      offer.close();
      invocation.note(connection.device() + " has connected");
      new Pipe(connection, Optional.ofNullable(linger))
          .run(invocation.input(), invocation.output());
    } finally {
      threads.shutdownNow();
      first.cancel(false);
      first.thenAccept(SerialConnection::close);
    }
  }

  private static void echo(Invocation invocation, SerialConnection connection) {
    try (connection) {
      invocation.note(connection.device() + " has connected");
      long count = connection.input().transferTo(connection.output());
      invocation.note(connection.device() + " has left after " + count + " bytes");
    } catch (IOException e) {
      if (!Thread.currentThread().isInterrupted()) {
        invocation.note(String.valueOf(e.getMessage()));
      }
    }
  }
}
