package bt.profile.spp.rfcomm;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialConnection.ProfileEnd;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A data link connection: one serial port within a session. */
final class Dlc {
  /** T1 for a SABM, whose answer may wait for the peer's user (RFCOMM 1.2, 5.3). */
  static final Duration CONSENT_LIMIT = Duration.ofSeconds(60);

  /** How long the bytes of a closed connection wait for a peer that takes none. */
  private static final Duration LINGER = Duration.ofSeconds(30);

  private static final int PRIORITY = 7;

  /** EA, ready to communicate, ready to receive, and data valid. */
  private static final int READY_SIGNALS = 0x8D;

  private static final int FLOW_STOPPED = 0x02;

  /** A handover holds these names. */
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

  final int dlci;
  final PortSettings port = new PortSettings();

  private final Session session;
  private final Flow flow;
  private final Alarm alarm;
  private final CompletableFuture<SerialConnection> opening = new CompletableFuture<>();
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private State state = State.EXPECTED;
  private @Nullable ProfileEnd end;

  Dlc(Session session, int dlci) {
    this.session = session;
    this.dlci = dlci;
    this.flow = new Flow(session.largestFrame(), session.isCreditBased());
    this.alarm = new Alarm(session.context.scheduler(), this::expired);
  }

  /** Makes it one that we open, once the session has {@link #begin begun}. */
  CompletableFuture<SerialConnection> want() {
    state = State.WANTED;
    return opening;
  }

  /** Makes it one that the peer is about to open. */
  void expect() {
    alarm.set(CONSENT_LIMIT);
  }

  void begin() {
    if (state == State.WANTED) {
      enter(State.NEGOTIATING, Session.ANSWER_LIMIT);
      session.send(
          new Negotiation(dlci, true, PRIORITY, session.largestFrame(), Negotiation.MOST_CREDITS)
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
      flow.agree(offer, session.largestFrame());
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
      flow.agree(answer, session.largestFrame());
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

  /** Limits the wait of a closed connection, which a stalled link may never give a turn. */
  void lingerIfClosed() {
    if (end != null && !alarm.isSet() && !end.connection().isOpen()) {
      alarm.set(LINGER);
    }
  }

  /** Sends the one frame that is most due, and says whether there was one. */
  boolean sendNext(boolean sessionStopped) {
    ProfileEnd stream = end;
    if (stream == null) {
      return false;
    }
    // In this order: bytes can still be written until it is closed.
    boolean closing = !stream.connection().isOpen();
    boolean hasData = stream.waiting() > 0;
    if (closing && !hasData) {
      stream.end();
      disconnect();
      return true;
    }
    if (state != State.OPEN) {
      return false;
    }
    if (flow.throttle(stream.room())) {
      sendModemStatus();
      return true;
    }
    int credits = flow.creditsDue(stream.room());
    // Some stacks count the byte of credits against the frame size.
    int size = flow.frameSize() - (credits > 0 ? 1 : 0);
    byte[] data = hasData && flow.maySend(sessionStopped) ? stream.take(size) : new byte[0];
    if (closing && data.length > 0) {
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
    if (end != null) {
      end.end();
    }
    drop(new SessionEnded("the device closed the connection"));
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
    return state == State.CLOSING || (end != null && !end.connection().isOpen())
        ? gone
        : failedFuture(new BluetoothException(Reason.BUSY, "we are connected to it already"));
  }

  Map<String, Object> dump() {
    Map<String, Object> all = new TreeMap<>(flow.dump());
    all.put("channel", channel());
    all.put("incoming", session.isOurServer(dlci));
    all.put("state", state.name());
    return all;
  }

  void save(ByteWriter out) {
    Saved.write(out, state.name());
    flow.save(out);
    port.save(out);
    alarm.save(out);
  }

  void restore(ByteReader in) {
    state = State.valueOf(Saved.text(in));
    flow.restore(in);
    port.restore(in);
    alarm.restore(in);
    if (isOpen()) {
      end =
          session
              .host
              .inherit(session.device(), channel(), session.isOurServer(dlci))
              .map(SerialConnection::profileEnd)
              .orElse(null);
    }
  }

  /** After a handover: gives up a DLC whose application has been told that its call failed. */
  void resume() {
    if (state == State.WANTED || state == State.NEGOTIATING) {
      drop(new BluetoothException(Reason.NOT_READY, "the profile was updated"));
    } else if (state == State.CONNECTING || (isOpen() && end == null)) {
      disconnect();
    }
  }

  private void asked() {
    if (isOpen()) {
      session.send(Frame.of(dlci, Frame.UA));
    } else if (state == State.EXPECTED && session.host.accepts(channel())) {
      session.send(Frame.of(dlci, Frame.UA));
      open();
    } else {
      sayNotOpen();
    }
  }

  private void acknowledged() {
    if (state == State.CONNECTING) {
      open();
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
    if (end == null) {
      session.context.count("unexpected");
      return;
    }
    flow.received(frame);
    if (frame.information().length > 0 && !end.deliver(frame.information())) {
      session.context.count("overrun");
      abort(new BluetoothException(Reason.FAILED, "the device ignored flow control"));
    }
  }

  private void sayNotOpen() {
    session.send(Frame.of(dlci, Frame.DM));
    if (state == State.EXPECTED) {
      drop(new BluetoothException(Reason.REFUSED, "nothing listens"));
    }
  }

  private void open() {
    SerialConnection connection =
        new SerialConnection(session.device(), channel(), session.isOurServer(dlci));
    end = connection.profileEnd();
    if (flow.isCreditBased()) {
      session.useCredits();
    }
    enter(State.GREETING, Session.ANSWER_LIMIT);
    sendModemStatus();
    session.host.opened(connection);
    opening.complete(connection);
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
      case OPEN -> abort(Session.timeout("leave to send the last bytes"));
      case GREETING -> session.fail(Session.timeout("answer to MSC"));
      case NEGOTIATING -> session.fail(Session.timeout("answer to PN"));
      default -> session.fail(Session.timeout("answer to DISC"));
    }
  }

  private void abort(BluetoothException cause) {
    release(cause);
    disconnect();
  }

  private void disconnect() {
    enter(State.CLOSING, Session.ANSWER_LIMIT);
    session.send(Frame.of(dlci, Frame.DISC));
    release(new BluetoothException(Reason.DISCONNECTED, "it is closed"));
  }

  /** Parts from the application. The cause counts unless its stream has ended already. */
  private void release(BluetoothException cause) {
    ProfileEnd stream = end;
    end = null;
    if (stream != null) {
      stream.fail(cause);
      session.host.closed(stream.connection());
    }
    opening.completeExceptionally(cause);
  }

  private void enter(State next, Duration limit) {
    state = next;
    alarm.set(limit);
  }

  private boolean isOpen() {
    return state == State.GREETING || state == State.OPEN;
  }

  private int channel() {
    return dlci >> 1;
  }
}
