package bt.api;

import java.time.Duration;

/** Pauses between tries, which double from the first up to the longest. */
public record Backoff(Duration first, Duration longest) {
  private static final int MOST_DOUBLINGS = 20;

  /** The pause after this many earlier ones. */
  public Duration after(int earlier) {
    Duration pause = first.multipliedBy(1L << Math.min(earlier, MOST_DOUBLINGS));
    return pause.compareTo(longest) < 0 ? pause : longest;
  }
}
