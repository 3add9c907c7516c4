package bt.core.smp;

import bt.api.Address;
import bt.api.Backoff;
import bt.api.Scheduler;
import bt.core.runtime.Recent;
import java.time.Duration;
import java.util.Map;

/** The growing wait after a device has failed to prove itself (2.3.6). */
final class RepeatedAttempts {
  static final Backoff WAITS = new Backoff(Duration.ofSeconds(2), Duration.ofSeconds(64));
  private static final int MOST_DOUBLINGS = 5;

  /** The wait halves for each such time without a failure. */
  private static final Duration DECAY = Duration.ofMinutes(2);

  private static final int DEVICE_LIMIT = 256;

  private record Penalty(long since, long until, int doublings) {}

  private final Scheduler clock;
  private final Map<Address, Penalty> penalties = new Recent<>(DEVICE_LIMIT);

  RepeatedAttempts(Scheduler clock) {
    this.clock = clock;
  }

  /** Zero if the device may pair now. */
  Duration remaining(Address device) {
    Penalty penalty = penalties.get(device);
    return penalty == null
        ? Duration.ZERO
        : Duration.ofNanos(Math.max(0, penalty.until - clock.nanos()));
  }

  void failed(Address device) {
    long now = clock.nanos();
    Penalty last = penalties.get(device);
    long doublings = last == null ? 0 : last.doublings + 1 - (now - last.since) / DECAY.toNanos();
    int bounded = (int) Math.max(0, Math.min(doublings, MOST_DOUBLINGS));
    penalties.put(device, new Penalty(now, now + WAITS.after(bounded).toNanos(), bounded));
  }

  void succeeded(Address device) {
    penalties.remove(device);
  }
}
