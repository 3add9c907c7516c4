package bt.hci.host;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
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
          refuse(status);
        }
      } catch (MalformedPacketException e) {
        result.completeExceptionally(
            new BluetoothException(
                Reason.FAILED, "the controller's answer to " + command.title() + " is too short"));
      }
    }

    void refuse(Status status) {
      result.completeExceptionally(
          new HciException("the controller refused " + command.title(), status));
    }
  }

  private final Scheduler scheduler;
  private final Consumer<HciPacket> wire;
  private final Consumer<BluetoothException> unresponsive;
  private final Deque<Pending<?>> waiting = new ArrayDeque<>();
  private @Nullable Pending<?> sent;
  private @Nullable Registration deadline;
  private Registration retry = () -> {};
  private @Nullable BluetoothException closed;
  private Optional<BaudSearch> search = Optional.empty();
  private boolean hasCredit = true;
  private int resetsUnanswered;
  private @Nullable CommandComplete firstResetAnswer;

  CommandQueue(
      Scheduler scheduler, Consumer<HciPacket> wire, Consumer<BluetoothException> unresponsive) {
    this.scheduler = scheduler;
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
      complete(event);
      return;
    }
    // A slow controller runs every Reset that it was sent, and a later one would wipe what follows.
    CommandComplete first = firstResetAnswer != null ? firstResetAnswer : event;
    firstResetAnswer = first;
    CommandComplete answer = new CommandComplete(event.credits(), first.opcode(), first.returned());
    retry.close();
    if (--resetsUnanswered > 0) {
      retry = scheduler.schedule(RESET_ECHO, () -> completeReset(answer));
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
      complete(answer);
    }
  }

  private void complete(CommandComplete event) {
    Pending<?> answered = take(event.opcode(), event.credits());
    if (answered != null) {
      answered.complete(ByteReader.littleEndian(event.returned()));
    }
    sendNext();
  }

  void answered(CommandStatus event) {
    // Some controllers send a hopeful Command Status ahead of Command Complete.
    boolean isFinal =
        !event.status().isSuccess() || (sent != null && sent.command().endsWithStatus());
    Pending<?> answered = take(isFinal ? event.opcode() : 0, event.credits());
    if (answered != null) {
      answered.complete(ByteReader.littleEndian(new byte[] {(byte) event.status().code()}));
    }
    sendNext();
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

  private @Nullable Pending<?> take(int opcode, int credits) {
    hasCredit = credits > 0;
    Pending<?> outstanding = sent;
    if (outstanding == null || outstanding.command().opcode() != opcode) {
      return null;
    }
    forgetSent();
    return outstanding;
  }

  private void forgetSent() {
    sent = null;
    resetsUnanswered = 0;
    firstResetAnswer = null;
    retry.close();
    if (deadline != null) {
      deadline.close();
      deadline = null;
    }
  }

  private void sendNext() {
    Pending<?> next = waiting.peek();
    if (sent != null || next == null) {
      return;
    }
    // The deadline also covers a wait for credit that never comes.
    if (deadline == null) {
      deadline = scheduler.schedule(DEADLINE, () -> expire(next));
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
      Duration patience = search.map(BaudSearch::next).orElse(RESET_RETRY);
      retry = scheduler.schedule(patience, () -> transmit(pending));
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
