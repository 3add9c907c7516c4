package bt.profile.spp.rfcomm;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.serial.SerialConnection;
import java.util.Map;

/** How much each side of one DLC may send: by credits, or else by the FC bit of MSC. */
final class Flow {
  private static final int DEFAULT_FRAME_SIZE = 127;

  /** Of every connection, this many frames can wait in the core during an update. */
  private static final int MOST_CREDITS = 16;

  /** Without credits, the peer is stopped early, as what it has queued will still come. */
  private static final int STOP_AT = SerialConnection.INPUT_LIMIT / 4;

  private static final int RESUME_AT = STOP_AT / 4;

  private int frameSize;
  private boolean creditBased;
  private int ourCredits;
  private int peersCredits;
  private boolean weAreStopped;
  private boolean peerIsStopped;

  /** The terms without a negotiation, under which nobody has credits yet. */
  Flow(int largestFrame, boolean creditBased) {
    this.creditBased = creditBased;
    frameSize = Math.min(DEFAULT_FRAME_SIZE, largestFrame);
  }

  /** Takes the peer's side of a negotiation in which we grant all that PN can. */
  void agree(Negotiation peers, int largestFrame) {
    frameSize = Math.min(peers.frameSize(), largestFrame);
    creditBased = peers.creditBased();
    ourCredits = peers.credits();
    peersCredits = creditBased ? Negotiation.MOST_CREDITS : 0;
  }

  int frameSize() {
    return frameSize;
  }

  boolean isCreditBased() {
    return creditBased;
  }

  /** Whether data may go, given whether the peer has stopped the whole session by FCoff. */
  boolean maySend(boolean sessionStopped) {
    return creditBased ? ourCredits > 0 : !weAreStopped && !sessionStopped;
  }

  void received(Frame frame) {
    ourCredits = (int) Math.min(Integer.MAX_VALUE, (long) ourCredits + frame.credits());
    if (frame.information().length > 0 && peersCredits > 0) {
      peersCredits--;
    }
  }

  void sent(Frame frame) {
    peersCredits += frame.credits();
    if (frame.information().length > 0 && creditBased) {
      ourCredits--;
    }
  }

  /** The credits to grant now: never more than there is room for, and several at a time. */
  int creditsDue(int room) {
    int window = Math.min(MOST_CREDITS, room / frameSize);
    return creditBased && peersCredits <= window / 2 ? window - peersCredits : 0;
  }

  void stopUs(boolean stopped) {
    weAreStopped = stopped;
  }

  boolean isPeerStopped() {
    return peerIsStopped;
  }

  /** Stops or resumes a peer that has no credits, and says whether it must now be told. */
  boolean throttle(int room) {
    int unread = SerialConnection.INPUT_LIMIT - room;
    boolean before = peerIsStopped;
    peerIsStopped = !creditBased && unread > (before ? RESUME_AT : STOP_AT);
    return peerIsStopped != before;
  }

  Map<String, Object> dump() {
    return creditBased
        ? Map.of("frameSize", frameSize, "credits", ourCredits, "peerCredits", peersCredits)
        : Map.of("frameSize", frameSize, "stopped", weAreStopped, "peerStopped", peerIsStopped);
  }

  void save(ByteWriter out) {
    out.u16(frameSize).u8(creditBased ? 1 : 0).u32(ourCredits).u8(peersCredits);
    out.u8(weAreStopped ? 1 : 0).u8(peerIsStopped ? 1 : 0);
  }

  void restore(ByteReader in) {
    frameSize = in.u16();
    creditBased = in.u8() != 0;
    ourCredits = (int) in.u32();
    peersCredits = in.u8();
    weAreStopped = in.u8() != 0;
    peerIsStopped = in.u8() != 0;
  }
}
