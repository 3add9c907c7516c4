package bt.hci.host;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Scheduler;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.hci.packet.Baseband;
import bt.hci.packet.ControllerEvent.CommandComplete;
import bt.hci.packet.ControllerEvent.CommandStatus;
import bt.hci.packet.HciCommand;
import bt.hci.packet.HciException;
import bt.hci.packet.Status;
import bt.hci.transport.HciPacket;
import bt.hci.transport.Uart;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends commands one at a time, as the controller's credits allow (4.4). With only one outstanding,
 * an answer can never be taken for another command's.
 */
final class CommandQueue {
  static final int LIMIT = 256;
  static final Duration DEADLINE = Duration.ofSeconds(5);
  static final Duration RESET_RETRY = Duration.ofSeconds(1);

  /** How long to wait for the other answers to a Reset that was repeated. */
  static final Duration RESET_ECHO = Duration.ofMillis(500);

  private record Pending<R>(HciCommand<R> command, HciPacket packet, CompletableFuture<R> result) {
    void complete(ByteReader returned) {
      try {
        Status status = Status.read(returned);
        if (status.isSuccess()) {
          result.complete(command.reader().apply(returned));
        } else {
          result.completeExceptionally(
              new HciException("the controller refused " + command.title(), status));
        }
      } catch (MalformedPacketException e) {
        result.completeExceptionally(
            new BluetoothException(
                Reason.FAILED, "the controller's answer to " + command.title() + " is too short"));
      }
    }
  }

  private final Alarm deadline;
  private final Alarm retry;
  private final Consumer<HciPacket> wire;
  private final Consumer<BluetoothException> unresponsive;
  private final Deque<Pending<?>> waiting = new ArrayDeque<>();
  private @Nullable Pending<?> sent;
  private @Nullable BluetoothException closed;
  private Optional<BaudSearch> search = Optional.empty();
  private boolean hasCredit = true;
  private int resetsUnanswered;
  private @Nullable CommandComplete firstResetAnswer;

  CommandQueue(
      Scheduler scheduler, Consumer<HciPacket> wire, Consumer<BluetoothException> unresponsive) {
    this.deadline = new Alarm(scheduler);
    this.retry = new Alarm(scheduler);
    this.wire = wire;
    this.unresponsive = unresponsive;
  }

  /** Until a Reset is answered, each that is repeated goes out at another rate. */
  void findBaudOf(Uart uart) {
    search = BaudSearch.on(uart);
  }

  <R> CompletableFuture<R> send(HciCommand<R> command) {
    if (closed != null) {
      return failedFuture(closed);
    }
    if (waiting.size() >= LIMIT) {
      return failedFuture(
          new BluetoothException(Reason.BUSY, LIMIT + " commands are waiting for the controller"));
    }
    Pending<R> pending = new Pending<>(command, command.toPacket(), new CompletableFuture<>());
    waiting.add(pending);
    sendNext();
    return pending.result();
  }

  void answered(CommandComplete event) {
    if (sent == null || !isResetting() || event.opcode() != sent.command().opcode()) {
      complete(event.opcode(), event.credits(), event.returned());
      return;
    }
    // A slow controller runs every Reset that it was sent, and a later one would wipe what follows.
    CommandComplete first = firstResetAnswer != null ? firstResetAnswer : event;
    firstResetAnswer = first;
    CommandComplete answer = new CommandComplete(event.credits(), first.opcode(), first.returned());
    retry.cancel();
    if (--resetsUnanswered > 0) {
      retry.set(RESET_ECHO, () -> completeReset(answer));
    } else {
      completeReset(answer);
    }
  }

  private void completeReset(CommandComplete answer) {
    if (sent != null && search.isPresent() && search.get().doubt()) {
      resetsUnanswered = 0;
      firstResetAnswer = null;
      transmit(sent);
    } else {
      search = Optional.empty();
      complete(answer.opcode(), answer.credits(), answer.returned());
    }
  }

  void answered(CommandStatus event) {
    // Some controllers send a hopeful Command Status ahead of Command Complete.
    boolean isFinal =
        !event.status().isSuccess() || (sent != null && sent.command().endsWithStatus());
    complete(
        isFinal ? event.opcode() : 0, event.credits(), new byte[] {(byte) event.status().code()});
  }

  /** Fails every present and future command. */
  void close(BluetoothException cause) {
    closed = cause;
    List<Pending<?>> failed = new ArrayList<>(waiting);
    if (sent != null) {
      failed.add(0, sent);
    }
    waiting.clear();
    forgetSent();
    failed.forEach(pending -> pending.result().completeExceptionally(cause));
  }

  private void complete(int opcode, int credits, byte[] returned) {
    hasCredit = credits > 0;
    Pending<?> outstanding = sent;
    if (outstanding != null && outstanding.command().opcode() == opcode) {
      forgetSent();
      outstanding.complete(ByteReader.littleEndian(returned));
    }
    sendNext();
  }

  private void forgetSent() {
    sent = null;
    resetsUnanswered = 0;
    firstResetAnswer = null;
    retry.cancel();
    deadline.cancel();
  }

  private void sendNext() {
    Pending<?> next = waiting.peek();
    if (sent != null || next == null) {
      return;
    }
    // The deadline also covers a wait for credit that never comes.
    if (!deadline.isSet()) {
      deadline.set(DEADLINE, () -> expire(next));
    }
    if (hasCredit) {
      hasCredit = false;
      sent = waiting.poll();
      transmit(next);
    }
  }

  private void transmit(Pending<?> pending) {
    // A controller that is still booting swallows Reset, and it is safe to repeat.
    if (pending.command().equals(Baseband.RESET)) {
      resetsUnanswered++;
      retry.set(search.map(BaudSearch::next).orElse(RESET_RETRY), () -> transmit(pending));
    }
    wire.accept(pending.packet());
  }

  private void expire(Pending<?> pending) {
    unresponsive.accept(
        new BluetoothException(
            Reason.TIMEOUT,
            "the controller did not answer %s within %d s"
                .formatted(pending.command().title(), DEADLINE.toSeconds())));
  }

  boolean isResetting() {
    return sent != null && sent.command().equals(Baseband.RESET);
  }

  /** The command whose answer is awaited. */
  Optional<String> outstanding() {
    return Optional.ofNullable(sent).map(pending -> pending.command().title());
  }
}
