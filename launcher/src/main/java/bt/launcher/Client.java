package bt.launcher;

import bt.console.wire.Frame;
import bt.console.wire.Frame.Kind;
import bt.console.wire.Request;
import bt.console.wire.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** The user's end of one command, wherever that runs. */
final class Client {
  private static final int INPUT_CHUNK = 32 * 1024;

  private final Request request;
  private final InputStream input;
  private final Terminal terminal;
  private final CompletableFuture<Void> stop;
  private final Executor reader = Executors.newSingleThreadExecutor();
  private @Nullable IOException outputFailure;

  /**
   * Makes a client.
   *
   * @param stop completes when the user wants the command to end
   */
  Client(Request request, InputStream input, Terminal terminal, CompletableFuture<Void> stop) {
    this.request = request;
    this.input = input;
    this.terminal = terminal;
    this.stop = stop;
  }

  /** Returns the exit status, or nothing if the command is to run in this process. */
  OptionalInt run(Wire wire) throws IOException {
    try (wire) {
      send(wire, request.toFrame());
      stop.thenRun(() -> send(wire, Frame.of(Kind.INTERRUPT)));
      while (true) {
        Frame frame = receive(wire);
        switch (frame.kind()) {
          case OUTPUT -> print(wire, frame.data());
          case ERROR -> {
            if (outputFailure == null) {
              terminal.error(frame.data());
            }
          }
          case PROGRESS -> terminal.progress(frame.text());
          case READ -> reader.execute(() -> send(wire, new Frame(Kind.INPUT, readInput())));
          case STANDALONE -> {
            return OptionalInt.empty();
          }
          case EXIT -> {
            return OptionalInt.of(status(frame));
          }
          default -> throw new IOException("the stack sent " + frame.kind() + "; restart it");
        }
      }
    } finally {
      terminal.progress("");
    }
  }

  private int status(Frame exit) throws IOException {
    if (outputFailure == null) {
      return exit.data().length == 1 ? exit.data()[0] : Main.FAILED;
    }
    // A reader that has had enough, such as head, is no failure. A full disk is.
    if (String.valueOf(outputFailure.getMessage()).contains("Broken pipe")) {
      return Main.DONE;
    }
    throw new IOException("cannot write the output: " + outputFailure.getMessage(), outputFailure);
  }

  private void print(Wire wire, byte[] bytes) {
    try {
      if (outputFailure == null) {
        terminal.output(bytes);
      }
    } catch (IOException e) {
      outputFailure = e;
      send(wire, Frame.of(Kind.INTERRUPT));
    }
  }

  private byte[] readInput() {
    byte[] bytes = new byte[INPUT_CHUNK];
    try {
      return Arrays.copyOf(bytes, Math.max(0, input.read(bytes)));
    } catch (IOException e) {
      terminal.complain("cannot read the input: " + e.getMessage());
      return new byte[0];
    }
  }

  private static Frame receive(Wire wire) throws IOException {
    try {
      return wire.read();
    } catch (IOException e) {
      throw new IOException("the stack went away before the command had finished; see its log", e);
    }
  }

  private static void send(Wire wire, Frame frame) {
    try {
      wire.write(frame);
    } catch (IOException e) {
      // The other side has closed. What it said before that is still to be read, and explains it.
    }
  }
}
