package bt.console;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Short waits for a change that no event announces. */
public final class Poll {
  private static final int STEP_MILLIS = 10;

  private Poll() {}

  /** Whether the condition came to hold within the limit. */
  public static boolean until(Duration limit, BooleanSupplier condition)
      throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - end > 0) {
        return false;
      }
      Thread.sleep(STEP_MILLIS);
    }
    return true;
  }
}
