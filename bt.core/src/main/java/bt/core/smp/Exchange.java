package bt.core.smp;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.core.l2cap.L2capChannel;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The packets of one procedure, under the SMP timer (3.4). Once the procedure has an outcome this
 * sends nothing and its futures never complete, so the steps that were left do not run.
 */
final class Exchange {
  static final Duration LIMIT = Duration.ofSeconds(30);

  /**
   * How far data can overtake the Encryption Change that came before it, as USB carries the two
   * apart. Starting encryption takes longer, so what was sent in the clear is older than this.
   */
  static final Duration OVERTAKING = Duration.ofMillis(10);

  private static final int KEY_PACKETS = 5;

  private record Packet(Opcode code, byte[] body) {}

  private record Wait(Opcode code, CompletableFuture<byte[]> body) {}

  private final StackThread stack;
  private final L2capChannel channel;
  private final CompletableFuture<?> outcome;
  private final Runnable timedOut;
  private final Alarm timer;
  private final Queue<Packet> early = new ArrayDeque<>();
  private @Nullable Wait waiting;

  Exchange(
      StackThread stack, L2capChannel channel, CompletableFuture<?> outcome, Runnable timedOut) {
    this.stack = stack;
    this.channel = channel;
    this.outcome = outcome;
    this.timedOut = timedOut;
    this.timer = new Alarm(stack, this::expire);
    timer.set(LIMIT);
    outcome.whenComplete((value, failure) -> timer.cancel());
  }

  void send(Opcode code, byte[] body) {
    if (!outcome.isDone()) {
      timer.set(LIMIT);
      channel.send(code.packet(body));
    }
  }

  /** The body of the peer's next packet. Any other command fails the procedure. */
  CompletableFuture<byte[]> expect(Opcode code) {
    Wait wait = new Wait(code, new CompletableFuture<>());
    waiting = wait;
    Packet held = early.poll();
    if (held != null) {
      received(held.code(), held.body());
    }
    return wait.body();
  }

  /** Sends a packet, and expects the peer's of the same kind. */
  CompletableFuture<byte[]> swap(Opcode code, byte[] body) {
    send(code, body);
    return expect(code);
  }

  /** The same outcome, unless the procedure has ended by then. */
  <T> CompletableFuture<T> await(CompletableFuture<T> work) {
    return Futures.forward(
        work,
        new CompletableFuture<>(),
        next -> {
          if (!outcome.isDone()) {
            next.run();
          }
        });
  }

  /** Does slow work off the stack thread. */
  <T> CompletableFuture<T> compute(Callable<T> work) {
    return await(stack.offload(work));
  }

  CompletableFuture<Void> pause(Duration time) {
    CompletableFuture<Void> over = new CompletableFuture<>();
    stack.schedule(time, () -> over.complete(null));
    return await(over);
  }

  void received(Opcode code, byte[] body) {
    Wait wait = waiting;
    if (outcome.isDone()) {
      return;
    }
    if (wait != null && wait.code() == code) {
      waiting = null;
      wait.body().complete(body);
    } else if (wait == null && early.isEmpty() && code.mayComeEarly()) {
      early.add(new Packet(code, body));
    } else if (wait == null && early.size() < KEY_PACKETS && code.distributesKey()) {
      Packet held = new Packet(code, body);
      early.add(held);
      pause(OVERTAKING)
          .thenRun(
              () -> {
                if (early.contains(held)) {
                  outOfOrder(code);
                }
              });
    } else {
      outOfOrder(code);
    }
  }

  void abort(BluetoothException cause) {
    outcome.completeExceptionally(cause);
  }

  private void outOfOrder(Opcode code) {
    abort(FailureReason.UNSPECIFIED.because("the device sent its " + code + " out of order"));
  }

  private void expire() {
    String awaited = waiting == null ? "the pairing to go on" : "the device's " + waiting.code();
    timedOut.run();
    abort(
        new BluetoothException(
            Reason.TIMEOUT, "timed out after " + LIMIT.toSeconds() + " s waiting for " + awaited));
  }
}
