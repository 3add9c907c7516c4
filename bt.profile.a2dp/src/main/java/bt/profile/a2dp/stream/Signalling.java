package bt.profile.a2dp.stream;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Uuids;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.protocol.AvFragments;
import bt.api.sdp.ServiceRecord;
import bt.api.state.Kept;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Signal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Gets and holds a device's signalling channel, which carries one command of ours at a time. */
@Kept
final class Signalling implements Channel.Handler {
  /** The MTU fills one 3-DH5 baseband packet after the L2CAP header. */
  static final Endpoint ENDPOINT = Endpoint.l2cap(0x19).mtu(1017);

  static final UUID PROTOCOL = Uuids.of(0x0019);
  static final int VERSION = 0x0103;

  private static final int OLDEST_VERSION = 0x0100;
  private static final int UNKNOWN = -1;

  /** A part that sends commands, and hears how each ends. */
  interface Requester {
    void accepted(Signal signal, byte[] parameters);

    /** As {@code REFUSED} or as {@code TIMEOUT}. */
    void failed(Signal signal, BluetoothException failure);
  }

  interface Listener {
    /** Carries out the peer's command, and gives the answer if it gets one. */
    Optional<Message> answer(Message command);

    /** If both ends had connected at once, each may have kept another channel. */
    void signallingLost(String reason, boolean crossed);

    void unreachable(BluetoothException failure);
  }

  private record Pending(int label, Signal signal, @Nullable Requester requester) {}

  private final transient Peer peer;
  private final transient Listener listener;
  private final Alarm deadline;
  private AvFragments fragments = Message.fragments();
  private @Nullable Channel channel;
  private @Nullable Pending pending;
  private int nextLabel;
  private int peerVersion = UNKNOWN;
  private boolean openedByPeer;
  private boolean crossed;
  private boolean ended;

  // An update loses the search or the call that is under way, and prepare makes it again.
  private transient boolean searching;
  private transient boolean connecting;

  Signalling(Peer peer, Listener listener) {
    this.peer = peer;
    this.listener = listener;
    deadline = peer.alarm(this::timedOut);
  }

  /** Takes the next step to a channel and the peer's version, and tells whether both are there. */
  boolean prepare() {
    if (searching || connecting) {
      return false;
    }
    // The search goes first: some peers wait only a second on a silent signalling channel.
    if (peerVersion == UNKNOWN) {
      searching = true;
      await(
          peer.context().searchRecords(peer.address(), PROTOCOL),
          "the audio services of ",
          (records, failure) -> searched(failure == null ? records : List.of()));
    } else if (channel == null) {
      connecting = true;
      await(
          peer.context().connect(peer.address(), ENDPOINT, opened -> adopt(opened, false)),
          "an AVDTP channel to ",
          (opened, failure) -> connected(failure));
    }
    return !searching && !connecting;
  }

  /** The peer has opened a channel that is not for media. */
  Channel.Handler incoming(Channel opened) {
    crossed |= connecting || isOpen();
    return adopt(opened, true);
  }

  boolean isOpen() {
    return channel != null;
  }

  /** Whether a command can be sent. */
  boolean isFree() {
    return isOpen() && pending == null;
  }

  boolean wasOpenedByPeer() {
    return openedByPeer;
  }

  boolean peerHasAllCapabilities() {
    return peerVersion >= VERSION;
  }

  /** The peer has shown that it is older than its record says. */
  void distrustVersion() {
    peerVersion = OLDEST_VERSION;
  }

  Optional<Signal> awaited() {
    return Optional.ofNullable(pending).map(Pending::signal);
  }

  void command(Signal signal, ByteWriter parameters, Requester requester) {
    pending = new Pending(nextLabel, signal, requester);
    send(new Message(nextLabel, Message.Type.COMMAND, signal.id(), parameters.toArray()));
    nextLabel = (nextLabel + 1) & 0x0F;
    deadline.set(signal == Signal.ABORT ? Timeouts.RELEASE : Timeouts.ANSWER);
  }

  /** The requester is gone. Its answer is still awaited, but goes to nobody. */
  void forget(Requester requester) {
    if (pending != null && requester.equals(pending.requester())) {
      pending = new Pending(pending.label(), pending.signal(), null);
    }
  }

  /** Closes the channel, and takes no other. */
  void end() {
    ended = true;
    if (channel != null) {
      channel.close();
    }
    reset();
  }

  @Override
  public void received(byte[] packet) {
    Message message = ended ? null : fragments.join(packet).map(Message::parse).orElse(null);
    if (message == null) {
      return;
    }
    if (message.type() == Message.Type.COMMAND) {
      listener.answer(message).ifPresent(this::send);
    } else if (pending == null || !answers(message, pending)) {
      peer.context().count("unexpected-answers");
    } else if (message.type() == Message.Type.ACCEPT) {
      conclude((requester, signal) -> requester.accepted(signal, message.parameters()));
    } else {
      fail(Reason.REFUSED, "rejected AVDTP " + pending.signal() + ": " + message.refusal());
    }
    peer.settle().run();
  }

  @Override
  public void closed(String reason) {
    if (!ended) {
      boolean hadCrossed = crossed;
      reset();
      listener.signallingLost(reason, hadCrossed);
      peer.settle().run();
    }
  }

  private <T> void await(
      CompletableFuture<T> request, String awaited, BiConsumer<T, @Nullable Throwable> then) {
    peer.context()
        .scheduler()
        .deadline(request.copy(), Timeouts.CHANNEL, awaited + peer.address())
        .whenCompleteAsync(then.andThen((value, failure) -> peer.settle().run()), peer.context());
  }

  private void searched(List<ServiceRecord> records) {
    searching = false;
    peerVersion =
        records.stream()
            .mapToInt(record -> record.protocolParameter(PROTOCOL).orElse(OLDEST_VERSION))
            .max()
            .orElse(OLDEST_VERSION);
  }

  private void connected(@Nullable Throwable failure) {
    connecting = false;
    if (failure != null && !isOpen()) {
      listener.unreachable(BluetoothException.from(failure));
    }
  }

  private Channel.Handler adopt(Channel opened, boolean byPeer) {
    if (ended || isOpen()) {
      return opened.refuse();
    }
    channel = opened;
    openedByPeer = byPeer;
    peer.settleSoon();
    return this;
  }

  private void reset() {
    channel = null;
    pending = null;
    nextLabel = 0;
    crossed = false;
    fragments = Message.fragments();
    deadline.cancel();
  }

  private void send(Message message) {
    Channel open = Objects.requireNonNull(channel);
    if (!message.packets(open.mtu()).stream().allMatch(open::send)) {
      peer.context().count("unsent-signals");
    }
  }

  /**
   * By signal, because BlueZ 5.66 can give the wrong label. Only the General Reject of AVDTP 1.0,
   * which names no signal, goes by its label.
   */
  private static boolean answers(Message message, Pending asked) {
    return message.signal() == asked.signal().id()
        || (message.signal() == 0
            && message.type() != Message.Type.ACCEPT
            && message.label() == asked.label());
  }

  private void timedOut() {
    peer.context().count("timeouts");
    fail(Reason.TIMEOUT, "did not answer AVDTP " + awaited().orElseThrow());
  }

  private void fail(Reason reason, String whatItDid) {
    conclude((requester, signal) -> requester.failed(signal, peer.failure(reason, whatItDid)));
  }

  private void conclude(BiConsumer<Requester, Signal> outcome) {
    Pending asked = Objects.requireNonNull(pending);
    pending = null;
    deadline.cancel();
    if (asked.requester() != null) {
      outcome.accept(asked.requester(), asked.signal());
    }
  }
}
