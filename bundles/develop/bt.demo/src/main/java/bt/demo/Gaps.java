package bt.demo;

import java.time.Duration;
import java.util.OptionalLong;

/** Times the arrivals of audio packets. */
final class Gaps {
  private OptionalLong lastArrival = OptionalLong.empty();
  private long longest;
  private Duration usual = Duration.ZERO;
  private boolean stopped;

  void packet(long arrivalNanos, Duration audio) {
    longest = Math.max(longest, arrivalNanos - lastArrival.orElse(arrivalNanos));
    lastArrival = OptionalLong.of(arrivalNanos);
    usual = audio;
  }

  void stop() {
    stopped = true;
  }

  /** Forgets all but the gap that is open now. */
  void restart() {
    longest = 0;
    stopped = false;
  }

  Duration longest() {
    return Duration.ofNanos(longest);
  }

  /** The gap in a steady stream, which is the audio that one packet holds. */
  Duration usual() {
    return usual;
  }

  /** Whether the stream was suspended or closed. */
  boolean wasStopped() {
    return stopped;
  }
}
