package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends our commands, one at a time since many devices cope with no more, each with a deadline. */
public final class Requester {
  /** AVRCP allows a second; phones that wake an application take longer. */
  private static final Duration TIMEOUT = Duration.ofSeconds(4);

  static final int MAX_WAITING = 16;

  /** A registration that awaits its second response. */
  private record Standing(int label, Consumer<AvcFrame> ending) {}

  private final ProfileContext context;
  private final Address device;
  private final Outbox outbox;
  private final Deque<Exchange<?>> waiting = new ArrayDeque<>();
  private final Map<EventId, Standing> standing = new EnumMap<>(EventId.class);
  private final Countdown deadline;
  private @Nullable Exchange<?> current;

  private int label = AvctpMessage.LABELS - 1;
  private @Nullable String closedBecause;

  Requester(ProfileContext context, Address device, Outbox outbox) {
    this.context = context;
    this.device = device;
    this.outbox = outbox;
    this.deadline = new Countdown(context.scheduler(), this::timedOut);
  }

  /** Sends a PDU, gathers the fragments of its answer, and reads that. */
  public <T> CompletableFuture<T> ask(
      PduType type, Function<ByteReader, T> reader, byte... parameters) {
    return submit(new Exchange.OfPdu<>(type, parameters, reader));
  }

  public CompletableFuture<AvcCode> send(PassThrough key) {
    return submit(new Exchange.OfKey(key));
  }

  /** Follows an event from {@link Subscription#renew} on. */
  public <T> Subscription<T> subscription(
      EventId event, Function<ByteReader, T> reader, Consumer<T> listener) {
    return new Subscription<>(context, this, device, event, reader, listener);
  }

  /** Gives the first response's value; unless that response is final, the ending follows. */
  <T> CompletableFuture<Exchange.Notified<T>> register(
      EventId event, Function<ByteReader, T> reader, Consumer<AvcFrame> ending) {
    Runnable keepLabel = () -> standing.put(event, new Standing(label, ending));
    Exchange<Exchange.Notified<T>> exchange =
        new Exchange.OfRegistration<>(event, reader, keepLabel);
    if (current instanceof Exchange.Inherited
        && Arrays.equals(current.command().toBytes(), exchange.command().toBytes())) {
      // The predecessor has asked already.
      current = exchange;
      return exchange.result();
    }
    return submit(exchange);
  }

  /** Gives an inherited registration its listener. */
  void resume(EventId event, Consumer<AvcFrame> ending) {
    standing.put(event, new Standing(Objects.requireNonNull(standing.get(event)).label(), ending));
  }

  boolean isIdle() {
    return current == null;
  }

  /** Of the commands that wait, only keys are kept: the others' owners ask again. */
  void save(ByteWriter out) {
    out.u8(label).u8(standing.size());
    standing.forEach((event, registration) -> Saved.constant(out.u8(registration.label()), event));
    deadline.save(out);
    List<Exchange<?>> kept =
        Stream.concat(
                Stream.<Exchange<?>>ofNullable(current),
                waiting.stream()
                    .filter(exchange -> exchange.command().opcode() == AvcFrame.PASS_THROUGH))
            .toList();
    out.u8(kept.size());
    kept.forEach(exchange -> exchange.save(out));
  }

  void restore(ByteReader in) {
    label = in.u8();
    for (int left = in.u8(); left > 0; left--) {
      Standing unheeded = new Standing(in.u8(), response -> {});
      standing.put(Saved.constant(in, EventId.class), unheeded);
    }
    deadline.restore(in);
    for (int left = in.u8(); left > 0; left--) {
      waiting.add(new Exchange.Inherited(in));
    }
    current = waiting.poll();
  }

  void received(AvctpMessage message) {
    Exchange<?> exchange = current;
    if (exchange != null && message.label() == label) {
      answered(exchange, message);
      return;
    }
    standing.values().stream()
        .filter(registration -> registration.label() == message.label())
        .findFirst()
        .ifPresentOrElse(
            registration -> notified(registration, AvcFrame.parse(message.body())),
            () -> context.count("unexpected"));
  }

  void close(String reason) {
    closedBecause = reason;
    standing.clear();
    Exchange<?> exchange = release();
    if (exchange != null) {
      waiting.addFirst(exchange);
    }
    sendNext();
  }

  Map<String, Object> dump() {
    return Map.of(
        "sent", current == null ? "" : current.title(),
        "waiting", waiting.size(),
        "following", standing.keySet().stream().map(EventId::name).toList());
  }

  private <T> CompletableFuture<T> submit(Exchange<T> exchange) {
    if (waiting.size() >= MAX_WAITING) {
      exchange.fail(Reason.BUSY, "cannot be sent: " + MAX_WAITING + " commands wait already");
    } else {
      waiting.add(exchange);
      sendNext();
    }
    return exchange.result();
  }

  private void sendNext() {
    while (current == null && !waiting.isEmpty()) {
      Exchange<?> next = waiting.remove();
      if (closedBecause != null) {
        next.fail(Reason.DISCONNECTED, "got no answer: the channel closed (" + closedBecause + ")");
      } else {
        transmit(next, next.command());
      }
    }
  }

  private void transmit(Exchange<?> exchange, AvcFrame command) {
    // Labels go round, so that a late response is not taken for the next command's.
    do {
      label = (label + 1) % AvctpMessage.LABELS;
    } while (standing.values().stream().anyMatch(taken -> taken.label() == label));
    if (!outbox.send(label, command)) {
      exchange.fail(Reason.BUSY, "cannot be sent: the channel is full");
      return;
    }
    current = exchange;
    deadline.start(TIMEOUT);
  }

  private void notified(Standing registration, AvcFrame response) {
    if (response.code() != AvcCode.INTERIM) {
      standing.values().remove(registration);
      registration.ending().accept(response);
    }
  }

  private void timedOut() {
    Exchange<?> exchange = Objects.requireNonNull(release());
    context.count("timeouts");
    exchange.fail(Reason.TIMEOUT, "got no answer within " + TIMEOUT.toSeconds() + " s");
    sendNext();
  }

  private void answered(Exchange<?> exchange, AvctpMessage message) {
    try {
      if (message.invalidProfile()) {
        release();
        exchange.fail(Reason.UNSUPPORTED, "was refused: the device does not serve AVRCP");
      } else {
        AvcFrame response = AvcFrame.parse(message.body());
        if (exchange.isFinal(response)) {
          release();
          exchange.accept(response).ifPresent(sequel -> transmit(exchange, sequel));
        }
      }
    } catch (MalformedPacketException e) {
      release();
      context.count("malformed");
      exchange.fail(Reason.FAILED, "got a malformed answer: " + e.getMessage());
    }
    sendNext();
  }

  private @Nullable Exchange<?> release() {
    Exchange<?> exchange = current;
    current = null;
    deadline.cancel();
    return exchange;
  }
}
