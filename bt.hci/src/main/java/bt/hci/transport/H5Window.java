package bt.hci.transport;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The packets that one end of an H5 link has yet to get acknowledged (Vol 4, Part D, 6). */
final class H5Window {
  /** Sequence numbers have three bits. */
  static final int MASK = 7;

  /** A packet to send now. */
  record Numbered(int sequence, HciPacket packet) {}

  private final long resendNanos;
  private final Deque<HciPacket> waiting = new ArrayDeque<>();
  private final List<HciPacket> unacknowledged = new ArrayList<>();
  private int firstSequence;
  private int nextIndex;
  private long resendAt;

  H5Window(Duration resend) {
    resendNanos = resend.toNanos();
  }

  void add(HciPacket packet) {
    waiting.add(packet);
  }

  int size() {
    return waiting.size() + unacknowledged.size();
  }

  /** Takes the number that the peer expects next, and tells whether that is progress. */
  boolean acknowledge(int expected, long now) {
    int count = (expected - firstSequence) & MASK;
    if (count == 0 || count > unacknowledged.size()) {
      return false;
    }
    unacknowledged.subList(0, count).clear();
    firstSequence = expected;
    nextIndex = Math.max(0, nextIndex - count);
    resendAt = now + resendNanos;
    return true;
  }

  /** The peer drops whatever follows a lost packet, so all from that one on are sent again. */
  @Nullable Numbered next(int windowSize, long now) {
    if (nextIndex == unacknowledged.size() && nanosUntilResend(now) <= 0) {
      nextIndex = 0;
    }
    if (nextIndex == unacknowledged.size()) {
      if (waiting.isEmpty() || unacknowledged.size() >= windowSize) {
        return null;
      }
      unacknowledged.add(waiting.remove());
    }
    if (nextIndex == 0) {
      resendAt = now + resendNanos;
    }
    int index = nextIndex++;
    return new Numbered((firstSequence + index) & MASK, unacknowledged.get(index));
  }

  long nanosUntilResend(long now) {
    return unacknowledged.isEmpty() ? Long.MAX_VALUE : resendAt - now;
  }
}
