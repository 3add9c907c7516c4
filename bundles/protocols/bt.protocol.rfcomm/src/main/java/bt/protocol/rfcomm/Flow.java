package bt.protocol.rfcomm;

import bt.api.state.Kept;
import java.util.Map;

/** How much each side of one DLC may send: by credits, or else by the FC bit of MSC. */
@Kept
final class Flow {
  private static final int DEFAULT_FRAME_SIZE = 127;

  /** Of every connection, this many frames can wait in the core during an update. */
  private static final int MOST_CREDITS = 16;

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

  /**
   * Stops or resumes a peer that has no credits, and says whether it must now be told. It is
   * stopped early, as what it has queued will still come.
   */
  boolean throttle(int room, int capacity) {
    boolean before = peerIsStopped;
    peerIsStopped = !creditBased && capacity - room > capacity / (before ? 16 : 4);
    return peerIsStopped != before;
  }

  Map<String, Object> dump() {
    return creditBased
        ? Map.of("frameSize", frameSize, "credits", ourCredits, "peerCredits", peersCredits)
        : Map.of("frameSize", frameSize, "stopped", weAreStopped, "peerStopped", peerIsStopped);
  }
}
