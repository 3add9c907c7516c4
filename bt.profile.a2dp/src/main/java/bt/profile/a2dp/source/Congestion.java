package bt.profile.a2dp.source;

import bt.api.state.Kept;
import java.util.concurrent.TimeUnit;

/**
 * Judges from the time that packets wait for the link what share of its full bit rate an encoder
 * should use. It falls at once to what the link carries, and climbs back slowly.
 */
@Kept
final class Congestion {
  static final int FULL = 100;

  /** Below this, music is no longer worth hearing. For SBC it is a bitpool of 15 out of 53. */
  private static final int LEAST = 30;

  /** The audio between two judgements. */
  private static final long WINDOW = TimeUnit.MILLISECONDS.toNanos(500);

  /** The part of the link's measured rate to aim for, so that the backlog shrinks. */
  private static final double HEADROOM = 0.85;

  private static final int CLEAR_WINDOWS_PER_RISE = 4;
  private static final int RISE = 5;

  private int percent = FULL;
  private int clearWindows;
  private long windowStart;
  private long audioSent;
  private long waited;
  private boolean waiting;
  private long waitingSince;

  int percent() {
    return percent;
  }

  /** Audio begins to flow. What was learnt of the link stays. */
  void start(long now) {
    windowStart = now;
    audioSent = 0;
    waited = 0;
    waiting = false;
  }

  void forget(long now) {
    percent = FULL;
    clearWindows = 0;
    start(now);
  }

  /** A packet is due, and the link has no room for it. */
  void blocked(long now) {
    if (!waiting) {
      waiting = true;
      waitingSince = now;
    }
  }

  void unblocked(long now) {
    if (waiting) {
      waiting = false;
      waited += now - waitingSince;
    }
  }

  void sent(long now, long audioNanos) {
    audioSent += audioNanos;
    if (audioSent >= WINDOW) {
      judge(now - windowStart);
      start(now);
    }
  }

  private void judge(long elapsed) {
    if (waited <= elapsed / 10) {
      if (++clearWindows == CLEAR_WINDOWS_PER_RISE) {
        clearWindows = 0;
        percent = Math.min(FULL, percent + RISE);
      }
      return;
    }
    clearWindows = 0;
    // Packets also wait while a backlog is worked off, but then audio leaves faster than it plays.
    if (waited > elapsed / 2 && elapsed > audioSent) {
      percent = Math.max(LEAST, (int) (percent * HEADROOM * audioSent / elapsed));
    }
  }
}
