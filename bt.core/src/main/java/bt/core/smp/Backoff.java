package bt.core.smp;

import bt.api.Address;
import bt.api.Scheduler;
import bt.core.runtime.Recent;
import java.time.Duration;
import java.util.Map;

/** The growing wait after a device has failed to prove itself (2.3.6). */
final class Backoff {
  static final Duration FIRST = Duration.ofSeconds(2);
  static final Duration LONGEST = Duration.ofSeconds(64);

  /** The wait halves for each such time without a failure. */
  private static final Duration DECAY = Duration.ofMinutes(2);

  private static final int DEVICE_LIMIT = 256;

  private record Penalty(long since, long nanos) {}

  private final Scheduler clock;
  private final Map<Address, Penalty> penalties = new Recent<>(DEVICE_LIMIT);

  Backoff(Scheduler clock) {
    this.clock = clock;
  }

  /** Zero if the device may pair now. */
  Duration remaining(Address device) {
    Penalty penalty = penalties.get(device);
    return Duration.ofNanos(
        penalty == null ? 0 : Math.max(0, penalty.nanos - (clock.nanos() - penalty.since)));
  }

  void failed(Address device) {
    long now = clock.nanos();
    Penalty last = penalties.getOrDefault(device, new Penalty(now, 0));
    long halvings = Math.min((now - last.since) / DECAY.toNanos(), Long.SIZE - 1);
    long next = Math.max(FIRST.toNanos(), (2 * last.nanos) >> halvings);
    penalties.put(device, new Penalty(now, Math.min(next, LONGEST.toNanos())));
  }

  void succeeded(Address device) {
    penalties.remove(device);
  }
}
