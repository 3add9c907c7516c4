package bt.profile.a2dp.source;

import bt.api.state.Kept;

/** When each frame is due. It counts frames from one moment, so rounding never adds up. */
@Kept
final class AudioClock {
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private final int rate;
  private long origin;
  private long frames;

  AudioClock(int rate, long now) {
    this.rate = rate;
    origin = now;
  }

  /** The time of the next frame. */
  long due() {
    return origin + nanosOf(frames);
  }

  long nanosOf(long count) {
    return count * NANOS_PER_SECOND / rate;
  }

  /** How many nanoseconds overdue the next frame is; negative if it is not due yet. */
  long lag(long now) {
    return now - due();
  }

  int framesOverdue(long now) {
    return (int) (Math.max(0, lag(now)) * rate / NANOS_PER_SECOND);
  }

  void advance(int count) {
    frames += count;
    origin += frames / rate * NANOS_PER_SECOND;
    frames %= rate;
  }

  /** Writes off all lag beyond the limit. */
  void limitLag(long now, long limit) {
    origin += Math.max(0, lag(now) - limit);
  }
}
