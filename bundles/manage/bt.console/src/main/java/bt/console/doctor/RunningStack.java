package bt.console.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.console.wire.Frame;
import bt.console.wire.Request;
import bt.console.wire.UnixSockets;
import bt.console.wire.Wire;
import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** What the stack that runs in a home says of itself. */
record RunningStack(
    long pid,
    String transport,
    String state,
    Optional<String> failure,
    Optional<Identity> controller) {
  private static final int PATIENCE_SECONDS = 20;

  /** Empty if none is running. */
  static Optional<RunningStack> in(Path home) throws IOException {
    Path socket = home.resolve("run/control.sock");
    if (!Files.exists(socket)) {
      return Optional.empty();
    }
    try {
      Map<?, ?> status = ask(socket, "status", "--json");
      return Optional.of(
          new RunningStack(
              status.get("pid") instanceof Number pid ? pid.longValue() : 0,
              String.valueOf(ask(socket, "config", "get", "transport", "--json").get("value")),
              String.valueOf(status.get("state")),
              Optional.ofNullable(status.get("failure")).map(String::valueOf),
              Identity.in(ask(socket, "dump", "--json"))));
    } catch (ConnectException killed) {
      return Optional.empty();
    }
  }

  String describe() {
    return "pid %d, %s on %s".formatted(pid, state, transport);
  }

  /** Whether it has this port open, or keeps trying to. */
  boolean uses(String spec) {
    return portOf(transport).equalsIgnoreCase(portOf(spec))
        && (failure.isPresent() || !state.equals("OFF"));
  }

  private static String portOf(String spec) {
    return spec.split(",", 2)[0].strip();
  }

  private static Map<?, ?> ask(Path socket, String... command) throws IOException {
    SocketChannel channel = UnixSockets.connect(socket);
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    StringBuilder errors = new StringBuilder();
    try (Wire wire = new Wire(channel, channel)) {
      CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS).execute(wire::close);
      wire.write(new Request(List.of(command), "/", false, false, false).toFrame());
      for (Frame frame = wire.read(); frame.kind() != Frame.Kind.EXIT; frame = wire.read()) {
        if (frame.kind() == Frame.Kind.OUTPUT) {
          output.writeBytes(frame.data());
        } else {
          errors.append(frame.text());
        }
      }
      Map<?, ?> answer = new Gson().fromJson(output.toString(UTF_8), Map.class);
      if (answer == null) {
        throw new IOException(errors.toString().strip().replaceFirst("^bt: ", ""));
      }
      return answer;
    } catch (ClosedChannelException | JsonParseException e) {
      throw new IOException("it does not answer; restart it", e);
    }
  }
}
