package bt.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.BluetoothException;
import bt.api.Threads;
import bt.api.adapter.Caller;
import bt.api.io.Text;
import bt.console.wire.Frame;
import bt.console.wire.Frame.Kind;
import bt.console.wire.Request;
import bt.console.wire.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection. The command's thread gets interrupted, which would close a channel that
 * it used, so two other threads do the reading and the writing.
 */
final class Session {
  private static final int REQUEST_SECONDS = 10;
  private static final int QUEUED_FRAMES = 16;
  private static final int CHUNK = 16 * 1024;

  private final Wire wire;
  private final Client client;
  private final CompletableFuture<Caller> caller = new CompletableFuture<>();
  private final Semaphore room = new Semaphore(QUEUED_FRAMES);
  private final BlockingQueue<Frame> outgoing = new LinkedBlockingQueue<>();
  private final RemoteInput input = new RemoteInput(() -> send(Frame.of(Kind.READ)));
  private final CompletableFuture<Request> request = new CompletableFuture<>();
  private final CompletableFuture<OutputStream> output =
      request.thenApply(
          asked -> new RemoteOutput(bytes -> write(Kind.OUTPUT, bytes), asked.outputIsTerminal()));
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private @Nullable Thread command;
  private @Nullable String interruption;

  Session(Wire wire, Client client) {
    this.wire = wire;
    this.client = client;
  }

  static Frame errorLine(String message) {
    String line = "bt: " + Text.printable(message);
    return Frame.of(Kind.ERROR, new String(Text.toUtf8(line, CHUNK), UTF_8) + "\n");
  }

  /** Runs the client's command on this thread. */
  void run(Function<Session, Frame> commands) {
    if (admit()) {
      Threads.start("bt-command-in", this::readAll);
      Threads.start("bt-command-out", this::writeAll);
      try {
        answer(commands);
      } finally {
        ended.join();
      }
    }
  }

  /** Of a client without a right, nothing is read. */
  boolean admit() {
    caller.complete(client.asCaller());
    if (caller().rights().isEmpty()) {
      Sessions.refuse(
          wire,
          caller().name() + " has no rights on this stack; ask its owner, or give another --home");
      ended.complete(null);
      return false;
    }
    return true;
  }

  /** Waits for the request, and queues all that its command says. */
  void answer(Function<Session, Frame> commands) {
    Frame last = Frame.exit(Dispatcher.FAILED);
    try {
      request.orTimeout(REQUEST_SECONDS, TimeUnit.SECONDS).join();
      begin();
      last = commands.apply(this);
    } catch (CompletionException e) {
      send(errorLine("bad request: " + BluetoothException.from(e).getMessage()));
    } finally {
      send(last);
    }
  }

  Client client() {
    return client;
  }

  /** The client, with the rights that it had when it connected. */
  Caller caller() {
    return caller.join();
  }

  /** Interrupts the command if the client has lost a right since then. */
  void reviewRights() {
    caller.thenAccept(
        admitted -> {
          if (!client.rights().get().containsAll(admitted.rights())) {
            interrupt("interrupted, because " + admitted.name() + " has lost a right");
          }
        });
  }

  Request request() {
    return request.join();
  }

  InputStream input() {
    return input;
  }

  OutputStream output() {
    return output.join();
  }

  CompletableFuture<Void> ended() {
    return ended;
  }

  /** Sends text, waiting while the client is slow to take it. */
  void write(Kind stream, String text) {
    write(stream, text.getBytes(UTF_8));
  }

  void write(Kind stream, byte[] bytes) {
    synchronized (room) {
      for (int at = 0; at < bytes.length; at += CHUNK) {
        send(new Frame(stream, Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + CHUNK))));
      }
    }
  }

  void send(Frame frame) {
    room.acquireUninterruptibly();
    if (ended.isDone()) {
      room.release();
    } else {
      outgoing.add(frame);
    }
  }

  /** Interrupts the command, but only once, so that it can clean up in peace. */
  synchronized void interrupt(String why) {
    if (interruption == null) {
      interruption = why;
      if (command != null) {
        command.interrupt();
      }
    }
  }

  synchronized String interruption() {
    return interruption == null ? "interrupted" : interruption;
  }

  void hangUp() {
    wire.close();
  }

  private synchronized void begin() {
    command = Thread.currentThread();
    if (interruption != null) {
      command.interrupt();
    }
  }

  void readAll() {
    try {
      request.complete(Request.from(wire.read()));
      while (true) {
        Frame frame = wire.read();
        switch (frame.kind()) {
          case INPUT -> input.arrived(frame.data());
          case INTERRUPT -> interrupt("interrupted");
          default -> throw new IOException("a client may not send " + frame.kind());
        }
      }
    } catch (IOException e) {
      request.completeExceptionally(e);
      interrupt("the client has left");
    }
  }

  void writeAll() {
    try (wire) {
      Frame frame;
      do {
        frame = outgoing.take();
        room.release();
        wire.write(frame);
      } while (frame.kind() != Kind.EXIT && frame.kind() != Kind.STANDALONE);
    } catch (IOException | InterruptedException e) {
      interrupt("the client has left");
    } finally {
      ended.complete(null);
      // Wakes a waiting sender, which wakes the next.
      room.release();
    }
  }
}
