package bt.protocol.rfcomm;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.protocol.ChannelRequest;
import bt.api.state.Kept;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A data link connection: one profile's channel within a session. */
@Kept
final class Dlc {
  /** T1 for a SABM, whose answer may wait for the peer's user (RFCOMM 1.2, 5.3). */
  static final Duration CONSENT_LIMIT = Duration.ofSeconds(60);

  /** How long the bytes of a closed connection wait for a peer that takes none. */
  private static final Duration LINGER = Duration.ofSeconds(30);

  private static final int PRIORITY = 7;

  /** EA, ready to communicate, ready to receive, and data valid. */
  private static final int READY_SIGNALS = 0x8D;

  private static final int FLOW_STOPPED = 0x02;

  private enum State {
    /** Ours, waiting for the session to start. */
    WANTED,
    /** Our PN is out. */
    NEGOTIATING,
    /** Our SABM is out. */
    CONNECTING,
    /** The peer's, which has been described but not yet opened. */
    EXPECTED,
    /** Open, but data waits for an exchange of MSC. */
    GREETING,
    OPEN,
    /** Our DISC is out. */
    CLOSING,
    CLOSED
  }

  final transient int dlci;
  final PortSettings settings = new PortSettings();

  private final transient Session session;
  private final Flow flow;
  private final Port port;
  private final Alarm alarm;
  private final transient CompletableFuture<Void> opening = new CompletableFuture<>();
  private final transient CompletableFuture<Void> gone = new CompletableFuture<>();
  private transient @Nullable ChannelRequest request;
  private State state = State.EXPECTED;

  /** The most data in a frame that both the session and the profile take. */
  private int largestFrame;

  Dlc(Session session, int dlci) {
    this.session = session;
    this.dlci = dlci;
    this.flow = new Flow(session.largestFrame(), session.creditBased);
    this.port = new Port(session::pump, this::giveUp);
    this.alarm = new Alarm(session.context.scheduler(), this::expired);
  }

  /** Makes it one that we open, once the session has {@link #begin begun}. */
  CompletableFuture<Void> want(ChannelRequest wanted) {
    state = State.WANTED;
    request = wanted;
    fit(wanted);
    return opening;
  }

  /** Makes it one that the peer is about to open. */
  void expect(ChannelRequest listener) {
    fit(listener);
    alarm.set(CONSENT_LIMIT);
  }

  void begin() {
    if (state == State.WANTED) {
      enter(State.NEGOTIATING, Session.ANSWER_LIMIT);
      session.send(
          new Negotiation(dlci, true, PRIORITY, largestFrame, Negotiation.MOST_CREDITS)
              .toMessage(true));
    }
  }

  void received(Frame frame) {
    switch (frame.type()) {
      case Frame.SABM -> asked();
      case Frame.UA -> acknowledged();
      case Frame.DM -> refused();
      case Frame.DISC -> dismissed();
      default -> carried(frame);
    }
  }

  /** The peer's PN command. An open DLC keeps its terms (RFCOMM 1.2, 5.5.3). */
  void negotiate(Negotiation offer) {
    boolean fresh = state == State.EXPECTED;
    if (fresh) {
      flow.agree(offer, largestFrame);
    }
    boolean creditBased = fresh && flow.isCreditBased();
    session.send(
        new Negotiation(
                dlci, creditBased, offer.priority(), flow.frameSize(), Negotiation.MOST_CREDITS)
            .toMessage(false));
  }

  /** The peer's PN response. */
  void negotiated(Negotiation answer) {
    if (state == State.NEGOTIATING) {
      flow.agree(answer, largestFrame);
      enter(State.CONNECTING, CONSENT_LIMIT);
      session.send(Frame.of(dlci, Frame.SABM));
    }
  }

  /** The peer's MSC. Either kind shows that it is ready; some devices send only one. */
  void modemStatus(boolean isCommand, int signals) {
    if (isCommand) {
      flow.stopUs((signals & FLOW_STOPPED) != 0);
    }
    if (state == State.GREETING) {
      state = State.OPEN;
      alarm.cancel();
    }
  }

  /** Does what cannot wait for a turn, which a stalled link may never give. */
  void tend() {
    port.deliver();
    if (isClosedByProfile() && !alarm.isSet()) {
      alarm.set(LINGER);
    }
  }

  /** Sends the one frame that is most due, and says whether there was one. */
  boolean sendNext(boolean sessionStopped) {
    if (isClosedByProfile() && !port.hasUnsent()) {
      disconnect();
      return true;
    }
    if (state != State.OPEN) {
      return false;
    }
    if (flow.throttle(port.room(), port.capacity())) {
      sendModemStatus();
      return true;
    }
    int credits = flow.creditsDue(port.room());
    // Some stacks count the byte of credits against the frame size.
    int size = flow.frameSize() - (credits > 0 ? 1 : 0);
    byte[] data = port.take(flow.maySend(sessionStopped) ? size : 0);
    if (isClosedByProfile() && data.length > 0) {
      alarm.set(LINGER);
    }
    if (credits == 0 && data.length == 0) {
      return false;
    }
    Frame frame = new Frame(dlci, Frame.UIH, credits, data);
    flow.sent(frame);
    session.send(frame);
    return true;
  }

  /** The peer has ended it, or its whole session, in good order. */
  void endedByPeer() {
    port.close(null);
    drop(new SessionEnded("the device closed the connection"));
  }

  /** By an unsolicited DM (TS 07.10, 5.4.4): after a DISC, the stream would look complete. */
  void breakOff(BluetoothException cause) {
    if (isOpen()) {
      session.send(Frame.of(dlci, Frame.DM));
    }
    drop(cause);
  }

  /** Forgets it without a word to the peer. */
  void drop(BluetoothException cause) {
    state = State.CLOSED;
    alarm.cancel();
    session.remove(this);
    release(cause);
    gone.complete(null);
  }

  /** Completes when its DLCI is free again, or fails if it is in use. */
  CompletableFuture<Void> afterClosing() {
    return state == State.CLOSING || isClosedByProfile()
        ? gone
        : failedFuture(new BluetoothException(Reason.BUSY, "we are connected to it already"));
  }

  Map<String, Object> dump() {
    Map<String, Object> all = new TreeMap<>(flow.dump());
    all.put("channel", dlci >> 1);
    all.put("incoming", session.isOurServer(dlci));
    all.put("state", state.name());
    return all;
  }

  /** After an update: gives up a DLC whose profile has been told that its request failed. */
  void resume() {
    if (state == State.WANTED || state == State.NEGOTIATING) {
      drop(new BluetoothException(Reason.NOT_READY, "RFCOMM was updated"));
    } else if (state == State.CONNECTING) {
      disconnect();
    }
  }

  private void fit(ChannelRequest profile) {
    largestFrame = Math.min(session.largestFrame(), profile.endpoint().mtu());
  }

  private void asked() {
    Optional<ChannelRequest> listener =
        state == State.EXPECTED ? session.listener(dlci) : Optional.empty();
    session.send(Frame.of(dlci, isOpen() || listener.isPresent() ? Frame.UA : Frame.DM));
    if (listener.isPresent()) {
      open(listener.get());
    } else if (state == State.EXPECTED) {
      drop(new BluetoothException(Reason.REFUSED, "nothing listens"));
    }
  }

  private void acknowledged() {
    if (state == State.CONNECTING && request != null) {
      open(request);
    } else if (state == State.CLOSING) {
      drop(new BluetoothException(Reason.DISCONNECTED, "it is closed"));
    }
  }

  private void refused() {
    drop(
        isOpen()
            ? new BluetoothException(Reason.DISCONNECTED, "the device has dropped it")
            : new BluetoothException(
                Reason.REFUSED, "the device refused: nothing listens there, or it is in use"));
  }

  private void dismissed() {
    session.send(Frame.of(dlci, isOpen() || state == State.CLOSING ? Frame.UA : Frame.DM));
    if (state != State.CLOSING) {
      endedByPeer();
    }
  }

  private void carried(Frame frame) {
    if (!isOpen()) {
      session.context.count("unexpected");
    } else if (frame.information().length > port.room()) {
      session.context.count("overrun");
      abort(new BluetoothException(Reason.FAILED, "the device ignored flow control"));
    } else {
      flow.received(frame);
      port.put(frame.information());
    }
  }

  private void open(ChannelRequest profile) {
    port.open(profile, session.channel, flow.frameSize());
    session.creditBased |= flow.isCreditBased();
    enter(State.GREETING, Session.ANSWER_LIMIT);
    sendModemStatus();
    opening.complete(null);
  }

  private void sendModemStatus() {
    int signals = READY_SIGNALS | (flow.isPeerStopped() ? FLOW_STOPPED : 0);
    session.send(
        new Message(
            Message.MSC, true, new byte[] {(byte) Message.addressOf(dlci), (byte) signals}));
  }

  private void expired() {
    switch (state) {
      case EXPECTED -> drop(Session.timeout("SABM"));
      case CONNECTING -> abort(Session.timeout("answer to SABM"));
      case OPEN -> giveUp();
      case GREETING -> session.fail(Session.timeout("answer to MSC"));
      case NEGOTIATING -> session.fail(Session.timeout("answer to PN"));
      default -> session.fail(Session.timeout("answer to DISC"));
    }
  }

  private void giveUp() {
    breakOff(new BluetoothException(Reason.DISCONNECTED, "it is closed"));
  }

  private void abort(BluetoothException cause) {
    release(cause);
    disconnect();
  }

  private void disconnect() {
    enter(State.CLOSING, Session.ANSWER_LIMIT);
    session.send(Frame.of(dlci, Frame.DISC));
  }

  /** Parts from the profile. The cause counts unless its stream has ended already. */
  private void release(BluetoothException cause) {
    port.close(cause);
    opening.completeExceptionally(cause);
  }

  private void enter(State next, Duration limit) {
    state = next;
    alarm.set(limit);
  }

  private boolean isOpen() {
    return state == State.GREETING || state == State.OPEN;
  }

  private boolean isClosedByProfile() {
    return isOpen() && !port.isOpen();
  }
}
