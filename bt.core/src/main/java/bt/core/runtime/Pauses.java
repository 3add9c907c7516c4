package bt.core.runtime;

import java.time.Duration;

/** Pauses between tries, which double up to a limit. */
public final class Pauses {
  private static final int MOST_DOUBLINGS = 20;

  private Pauses() {}

  /** The pause after this many earlier ones. */
  public static Duration after(int earlier, Duration first, Duration longest) {
    Duration pause = first.multipliedBy(1L << Math.min(earlier, MOST_DOUBLINGS));
    return pause.compareTo(longest) < 0 ? pause : longest;
  }
}
