package bt.profile.avrcp.session;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.BrowsePdu;
import bt.profile.avrcp.wire.BrowseType;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Our commands on a browsing channel, one at a time. */
final class BrowseRequests {
  /** A phone may have to wake an application and read its library. */
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private record Request<T>(
      BrowseType type,
      byte[] parameters,
      Function<ByteReader, T> reader,
      CompletableFuture<T> result) {
    void succeed(ByteReader answer) {
      result.complete(reader.apply(answer));
    }

    void fail(Reason reason, String predicate) {
      result.completeExceptionally(new BluetoothException(reason, type.title() + " " + predicate));
    }
  }

  private final ProfileContext context;
  private final Outbox outbox;
  private final Deque<Request<?>> waiting = new ArrayDeque<>();
  private final Countdown deadline;
  private @Nullable Request<?> current;
  private int label = AvctpMessage.LABELS - 1;

  BrowseRequests(ProfileContext context, Outbox outbox) {
    this.context = context;
    this.outbox = outbox;
    this.deadline = new Countdown(context.scheduler(), this::timedOut);
  }

  /** The reader may throw a {@link BluetoothException}, which fails the result. */
  <T> CompletableFuture<T> ask(BrowseType type, Function<ByteReader, T> reader, byte[] parameters) {
    Request<T> request = new Request<>(type, parameters, reader, new CompletableFuture<>());
    if (waiting.size() >= Requester.MAX_WAITING) {
      request.fail(Reason.BUSY, "cannot be sent: " + waiting.size() + " commands wait already");
    } else {
      waiting.add(request);
      sendNext();
    }
    return request.result();
  }

  void received(AvctpMessage message) {
    if (current == null || message.label() != label) {
      context.count("unexpected");
      return;
    }
    Request<?> request = release();
    try {
      conclude(request, message);
    } catch (MalformedPacketException e) {
      context.count("malformed");
      request.fail(Reason.FAILED, "got a malformed answer: " + e.getMessage());
    } catch (BluetoothException e) {
      request.fail(e.reason(), String.valueOf(e.getMessage()));
    }
    sendNext();
  }

  void close(String reason) {
    if (current != null) {
      waiting.addFirst(release());
    }
    List<Request<?>> open = List.copyOf(waiting);
    waiting.clear();
    String predicate = "got no answer: the channel closed (" + reason + ")";
    open.forEach(request -> request.fail(Reason.DISCONNECTED, predicate));
  }

  boolean isIdle() {
    return current == null;
  }

  /** Only the label: these commands change nothing, and their callers ask again. */
  void save(ByteWriter out) {
    out.u8(label);
  }

  void restore(ByteReader in) {
    label = in.u8();
  }

  private static void conclude(Request<?> request, AvctpMessage message) {
    if (message.invalidProfile()) {
      request.fail(Reason.UNSUPPORTED, "was refused: the device does not serve AVRCP");
      return;
    }
    BrowsePdu answer = BrowsePdu.parse(message.body());
    if (answer.id() == BrowsePdu.GENERAL_REJECT) {
      request.fail(Reason.UNSUPPORTED, "is not implemented by the device");
    } else if (answer.id() == request.type().id()) {
      request.succeed(answer.reader());
    } else {
      throw new MalformedPacketException("it holds another PDU");
    }
  }

  private void sendNext() {
    while (current == null && !waiting.isEmpty()) {
      Request<?> next = waiting.remove();
      label = (label + 1) % AvctpMessage.LABELS;
      if (outbox.send(new BrowsePdu(next.type().id(), next.parameters()).toMessage(label, false))) {
        current = next;
        deadline.start(TIMEOUT);
      } else {
        next.fail(Reason.BUSY, "cannot be sent: the channel is full");
      }
    }
  }

  private void timedOut() {
    context.count("timeouts");
    release().fail(Reason.TIMEOUT, "got no answer within " + TIMEOUT.toSeconds() + " s");
    sendNext();
  }

  private Request<?> release() {
    Request<?> request = Objects.requireNonNull(current);
    current = null;
    deadline.cancel();
    return request;
  }
}
