package bt.profile.avrcp.transaction;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.wire.AvctpMessage;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Our commands on one channel: one at a time, since many devices cope with no more, and each with a
 * deadline. After an update, the one that was sent keeps its turn, though its caller has gone.
 */
public final class CommandQueue implements Restorable {
  private static final int MAX_WAITING = 16;

  /** How a command waits for its turn. */
  public enum Turn {
    /** Behind the others. An update drops it, and its owner asks again. */
    LAST,
    /** Behind the others, and through an update. */
    KEPT,
    /** Like {@link #LAST}, but if the same command has been sent, it shares that one's answer. */
    SHARED,
    /** Ahead of the others, as the sequel of a command that has just been answered. */
    NEXT
  }

  private static final class Command {
    @Kept String title = "";
    @Kept byte[] body = {};
    @Kept Turn turn = Turn.LAST;
    final CompletableFuture<AvctpMessage> response = new CompletableFuture<>();

    void fail(Reason reason, String predicate) {
      response.completeExceptionally(failure(title, reason, predicate));
    }
  }

  private final ProfileContext context;
  private final AvctpChannel channel;
  private final Duration timeout;
  private final Collection<Integer> labelsInUse;
  private final @Kept Deque<Command> waiting = new ArrayDeque<>();
  private final @Kept Alarm deadline;
  private @Kept @Nullable Command sent;
  private @Kept int label = AvctpMessage.LABELS - 1;
  private @Nullable String closedBecause;

  public CommandQueue(
      ProfileContext context,
      AvctpChannel channel,
      Duration timeout,
      Collection<Integer> labelsInUse) {
    this.context = context;
    this.channel = channel;
    this.timeout = timeout;
    this.labelsInUse = labelsInUse;
    this.deadline = new Alarm(context.scheduler(), this::timedOut);
  }

  /**
   * Sends a command and reads its response. A failure is a sentence that begins with the title, so
   * a {@link BluetoothException} from the reader holds the rest of one.
   */
  public <T> CompletableFuture<T> ask(
      String title, byte[] body, Turn turn, Function<AvctpMessage, T> reader) {
    Command command =
        turn == Turn.SHARED && sent != null && Arrays.equals(sent.body, body)
            ? sent
            : enqueue(title, body, turn);
    return command.response.thenApply(response -> read(title, response, reader));
  }

  public void received(AvctpMessage response) {
    if (sentWith(response.label()).isPresent()) {
      release().response.complete(response);
      sendNext();
    } else {
      context.count("unexpected");
    }
  }

  public boolean isIdle() {
    return sent == null;
  }

  public void close(String reason) {
    closedBecause = reason;
    if (sent != null) {
      waiting.addFirst(release());
    }
    sendNext();
  }

  @Override
  public void restored() {
    waiting.removeIf(command -> command.turn != Turn.KEPT);
  }

  /** The command that awaits a response with this label. */
  Optional<byte[]> sentWith(int responseLabel) {
    return sent != null && label == responseLabel ? Optional.of(sent.body) : Optional.empty();
  }

  Map<String, Object> dump() {
    return Map.of("sent", sent == null ? "" : sent.title, "waiting", waiting.size());
  }

  private Command enqueue(String title, byte[] body, Turn turn) {
    Command command = new Command();
    command.title = title;
    command.body = body;
    command.turn = turn;
    if (turn == Turn.NEXT) {
      waiting.addFirst(command);
    } else if (waiting.size() < MAX_WAITING) {
      waiting.addLast(command);
    } else {
      command.fail(Reason.BUSY, "cannot be sent: " + MAX_WAITING + " commands wait already");
    }
    sendNext();
    return command;
  }

  private void sendNext() {
    while (sent == null && !waiting.isEmpty()) {
      Command next = waiting.remove();
      if (closedBecause != null) {
        next.fail(Reason.DISCONNECTED, "got no answer: the channel closed (" + closedBecause + ")");
      } else if (channel.send(AvctpMessage.of(nextLabel(), false, next.body))) {
        sent = next;
        deadline.set(timeout);
      } else {
        next.fail(Reason.BUSY, "cannot be sent: the channel is full");
      }
    }
  }

  /** Labels go round, so that a late response is not taken for the next command's. */
  private int nextLabel() {
    do {
      label = (label + 1) % AvctpMessage.LABELS;
    } while (labelsInUse.contains(label));
    return label;
  }

  private <T> T read(String title, AvctpMessage response, Function<AvctpMessage, T> reader) {
    if (response.invalidProfile()) {
      throw failure(title, Reason.UNSUPPORTED, "was refused: the device does not serve AVRCP");
    }
    try {
      return reader.apply(response);
    } catch (MalformedPacketException e) {
      context.count("malformed");
      throw failure(title, Reason.FAILED, "got a malformed answer: " + e.getMessage());
    } catch (BluetoothException e) {
      throw failure(title, e.reason(), String.valueOf(e.getMessage()));
    }
  }

  private void timedOut() {
    context.count("timeouts");
    release().fail(Reason.TIMEOUT, "got no answer within " + timeout.toSeconds() + " s");
    sendNext();
  }

  private Command release() {
    Command command = Objects.requireNonNull(sent);
    sent = null;
    deadline.cancel();
    return command;
  }

  private static BluetoothException failure(String title, Reason reason, String predicate) {
    return new BluetoothException(reason, title + " " + predicate);
  }
}
