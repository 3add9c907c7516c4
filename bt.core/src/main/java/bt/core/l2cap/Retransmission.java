package bt.core.l2cap;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Scheduler;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel.Priority;
import bt.core.l2cap.ReliableFrame.Information;
import bt.core.l2cap.ReliableFrame.Kind;
import bt.core.l2cap.ReliableFrame.Supervisory;
import bt.core.l2cap.SendWindow.Segment;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The procedures of enhanced retransmission mode on one open channel (8.6). It asks for what is
 * missing with REJ, and serves both REJ and SREJ.
 *
 * <p>One frame at a time waits on the link, and the next is built from the state when that has
 * gone. So acknowledgements merge, timers leave out the wait for the link, and no flood of polls or
 * rejects can fill a queue.
 */
final class Retransmission {
  /** With this many packets waiting for the user, the peer is told to stop. */
  static final int BUSY_AT = 16;

  static final int READY_AT = BUSY_AT / 2;

  /** There is room for what was on its way. More is dropped, and the peer sends it again. */
  static final int HOLD_LIMIT = BUSY_AT + ModeOption.RELIABLE.window();

  /** The channel, as these procedures need it. */
  interface Wire {
    void send(ReliableFrame frame, Priority priority, Runnable taken);

    /** Gives the user a packet, and says whether {@link Retransmission#consumed} will follow. */
    boolean deliver(byte[] packet);

    void count(String counter);

    void fail(BluetoothException cause);
  }

  private final Wire wire;
  private final int receiveWindow;
  private final int maxTransmit;
  private final SendWindow window;
  private final Reassembly reassembly;

  /** The monitor timer while a poll is open, and otherwise the retransmission timer. */
  private final Alarm timer;

  // Sending.
  private boolean remoteBusy;
  private boolean awaitingFinal;
  private int polls;
  private boolean rejectActioned;
  private @Nullable Segment selectActioned;

  // Receiving.
  private int expectedTxSeq;
  private int held;
  private boolean localBusy;
  private boolean rejected;
  private boolean readyUnconfirmed;

  // What the next frames have to say.
  private boolean pollDue;
  private boolean finalDue;
  private boolean rejectDue;
  private boolean acknowledgementDue;
  private @Nullable Segment finalSegment;

  private boolean onLink;
  private boolean working;
  private boolean stopped;

  Retransmission(Wire wire, Scheduler clock, int mtu, ModeOption ours, ModeOption theirs) {
    this.wire = wire;
    this.timer = new Alarm(clock, this::timedOut);
    this.receiveWindow = ours.window();
    this.maxTransmit = theirs.maxTransmit();
    this.window = new SendWindow(theirs.window(), theirs.mps());
    this.reassembly = new Reassembly(mtu, ours.mps());
  }

  void send(byte[] packet, Priority priority, Runnable acknowledged) {
    window.add(packet, priority, acknowledged);
    sendWhatIsDue();
  }

  /** Throws {@link MalformedPacketException} if the frame is one that ends the channel. */
  void receive(ReliableFrame frame) {
    // Callbacks may send, and must not see half a step.
    working = true;
    try {
      if (frame instanceof Information information) {
        receiveInformation(information);
      } else if (frame instanceof Supervisory supervisory) {
        receiveSupervisory(supervisory);
      }
    } finally {
      working = false;
    }
    superviseSent();
    sendWhatIsDue();
  }

  void consumed() {
    if (--held <= READY_AT && localBusy) {
      localBusy = false;
      // As a poll, since the peer would wait for ever if a plain RR were lost. Only one may be
      // open.
      readyUnconfirmed = awaitingFinal;
      pollDue |= !awaitingFinal;
      sendWhatIsDue();
    }
  }

  void stop() {
    stopped = true;
    timer.cancel();
  }

  private void receiveInformation(Information frame) {
    int ahead = ReliableFrame.distance(expectedTxSeq, frame.txSeq());
    if (ahead >= receiveWindow && ahead < ReliableFrame.SEQUENCES - receiveWindow) {
      wire.count("l2cap.outside-window");
      return;
    }
    acknowledge(frame.reqSeq());
    if (endsPoll(frame)) {
      repeatUnlessActioned();
    }
    if (ahead == 0) {
      accept(frame);
    } else if (ahead < receiveWindow) {
      wire.count("l2cap.out-of-sequence");
      // A REJ would also tell the peer that we are ready.
      if (!rejected && !localBusy) {
        rejected = true;
        rejectDue = true;
      }
    } else {
      wire.count("l2cap.duplicate");
    }
  }

  private void accept(Information frame) {
    acknowledgementDue = true;
    if (held >= HOLD_LIMIT) {
      wire.count("l2cap.busy-dropped");
      return;
    }
    rejected = false;
    rejectDue = false;
    expectedTxSeq = (expectedTxSeq + 1) % ReliableFrame.SEQUENCES;
    if (reassembly.add(frame).filter(wire::deliver).isPresent() && ++held >= BUSY_AT) {
      localBusy = true;
    }
  }

  private void receiveSupervisory(Supervisory frame) {
    remoteBusy = frame.kind() == Kind.RECEIVER_NOT_READY;
    finalDue |= frame.isPoll();
    if (frame.kind() == Kind.SELECTIVE_REJECT) {
      receiveSelectiveReject(frame);
      return;
    }
    acknowledge(frame.reqSeq());
    if (endsPoll(frame)) {
      repeatUnlessActioned();
    } else if (frame.kind() == Kind.REJECT) {
      window.repeatAll();
      rejectActioned = awaitingFinal;
    }
  }

  /**
   * It acknowledges earlier frames only if it polls, and the frame asked for is then the answer.
   */
  private void receiveSelectiveReject(Supervisory frame) {
    Segment wanted = window.segment(frame.reqSeq());
    boolean repeatedAlready = wanted.equals(selectActioned);
    if (frame.isPoll()) {
      acknowledge(frame.reqSeq());
      finalSegment = wanted;
    }
    if (!endsPoll(frame) || !repeatedAlready) {
      window.repeat(wanted);
    }
    selectActioned = awaitingFinal ? wanted : null;
  }

  private void acknowledge(int reqSeq) {
    if (window.acknowledge(reqSeq) && !awaitingFinal) {
      timer.cancel();
    }
  }

  private boolean endsPoll(ReliableFrame frame) {
    if (!frame.isFinal() || !awaitingFinal) {
      return false;
    }
    awaitingFinal = false;
    selectActioned = null;
    // The answer to an earlier poll does not show that the peer knows we are ready again.
    pollDue |= readyUnconfirmed;
    readyUnconfirmed = false;
    polls = 0;
    timer.cancel();
    return true;
  }

  /** A REJ that crossed our poll has had the same frames repeated already. */
  private void repeatUnlessActioned() {
    if (!rejectActioned) {
      window.repeatAll();
    }
    rejectActioned = false;
  }

  /** Runs the retransmission timer for as long as a ready peer owes an acknowledgement. */
  private void superviseSent() {
    if (awaitingFinal || stopped) {
      return;
    }
    if (remoteBusy || !window.awaitsAcknowledgement()) {
      timer.cancel();
    } else if (!timer.isSet() && !onLink) {
      timer.set(ModeOption.RETRANSMISSION_TIMEOUT);
    }
  }

  private void timedOut() {
    if (isExhausted(polls)) {
      giveUp("did not answer " + polls + " polls");
    } else {
      pollDue = true;
      sendWhatIsDue();
    }
  }

  private void sendWhatIsDue() {
    if (working) {
      return;
    }
    working = true;
    try {
      boolean more = true;
      while (more && !onLink && !stopped) {
        more = sendNext();
      }
    } finally {
      working = false;
    }
  }

  private boolean sendNext() {
    if (rejectDue) {
      rejectDue = false;
      sendSupervisory(Kind.REJECT, false, false);
    } else if (finalDue && finalSegment == null) {
      finalDue = false;
      sendSupervisory(readiness(), false, true);
    } else if (pollDue) {
      pollDue = false;
      awaitingFinal = true;
      rejectActioned = false;
      polls++;
      timer.cancel();
      wire.count("l2cap.polled");
      sendSupervisory(readiness(), true, false);
    } else if (acknowledgementDue && localBusy) {
      sendSupervisory(Kind.RECEIVER_NOT_READY, false, false);
    } else {
      return sendData();
    }
    return true;
  }

  /** An I-frame carries the acknowledgement if one can go. */
  private boolean sendData() {
    Optional<Segment> next =
        remoteBusy
            ? Optional.empty()
            : window.nextRepeat().or(() -> awaitingFinal ? Optional.empty() : window.nextNew());
    if (next.isPresent()) {
      sendInformation(next.get());
    } else if (finalDue) {
      finalSegment = null;
    } else if (acknowledgementDue) {
      sendSupervisory(Kind.RECEIVER_READY, false, false);
    } else {
      return false;
    }
    return true;
  }

  private void sendInformation(Segment segment) {
    if (isExhausted(segment.transmissions)) {
      giveUp("did not receive a frame that was sent " + segment.transmissions + " times");
      return;
    }
    if (segment.transmissions++ > 0) {
      wire.count("l2cap.retransmitted");
    }
    boolean isFinal = segment.equals(finalSegment);
    if (isFinal) {
      finalDue = false;
      finalSegment = null;
    }
    put(
        new Information(segment.txSeq, expectedTxSeq, isFinal, segment.part, segment.data),
        segment.priority);
  }

  private void sendSupervisory(Kind kind, boolean isPoll, boolean isFinal) {
    put(new Supervisory(kind, expectedTxSeq, isPoll, isFinal), Priority.CONTROL);
  }

  private void put(ReliableFrame frame, Priority priority) {
    acknowledgementDue = false;
    onLink = true;
    wire.send(
        frame,
        priority,
        () -> {
          onLink = false;
          if (awaitingFinal && !timer.isSet() && !pollDue && !stopped) {
            timer.set(ModeOption.MONITOR_TIMEOUT);
          }
          superviseSent();
          sendWhatIsDue();
        });
  }

  private Kind readiness() {
    return localBusy ? Kind.RECEIVER_NOT_READY : Kind.RECEIVER_READY;
  }

  private boolean isExhausted(int attempts) {
    return maxTransmit != 0 && attempts >= maxTransmit;
  }

  private void giveUp(String why) {
    stop();
    wire.count("l2cap.max-transmit");
    wire.fail(new BluetoothException(Reason.TIMEOUT, "the device " + why));
  }
}
