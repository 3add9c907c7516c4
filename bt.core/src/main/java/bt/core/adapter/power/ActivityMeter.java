package bt.core.adapter.power;

import bt.api.adapter.Activity;
import bt.api.adapter.RadioTime;
import bt.core.adapter.context.AdapterContext;
import bt.core.adapter.controller.ChipSetup;
import bt.core.runtime.Futures;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Adds up what the adapter and its controller have done. On the stack thread. */
final class ActivityMeter {
  private record Reading(
      Duration poweredTime, Optional<RadioTime> radioTime, Map<String, Activity.Traffic> traffic)
      implements Activity {}

  private final AdapterContext context;
  private Optional<RadioTime> radioTime = Optional.empty();
  private long poweredNanos;
  private long since;
  private boolean powered;

  ActivityMeter(AdapterContext context) {
    this.context = context;
  }

  void setPowered(boolean now) {
    long nanos = context.thread.nanos();
    poweredNanos += powered ? nanos - since : 0;
    since = nanos;
    powered = now;
  }

  /** Takes what the controller has counted since it was last asked, if it tells. */
  CompletableFuture<Void> collect(ChipSetup chip) {
    return Futures.settled(chip.radioTime().thenAccept(told -> told.ifPresent(this::add)));
  }

  Activity read() {
    setPowered(powered);
    return new Reading(Duration.ofNanos(poweredNanos), radioTime, context.traffic.snapshot());
  }

  private void add(RadioTime more) {
    radioTime = Optional.of(radioTime.map(more::plus).orElse(more));
  }
}
