package bt.console.command;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Event;
import bt.console.Poll;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Hears which of the profiles that we share with a device did not connect, and why. */
final class LeftOut implements AdapterListener {
  /** The event is sent before the connect's answer, but on another thread. */
  private static final Duration TIME_TO_ARRIVE = Duration.ofSeconds(5);

  private final Address device;
  private volatile @Nullable List<String> reasons;

  LeftOut(Address device) {
    this.device = device;
  }

  @Override
  public void event(Adapter adapter, Event event) {
    if (event.type().equals("connected")
        && device.toString().equals(event.details().get("address"))
        && event.details().get("left_out") instanceof List<?> lines) {
      reasons = Reports.sorted(lines);
    }
  }

  /** Each profile with its reason. For after a connect has succeeded. */
  List<String> await() throws InterruptedException {
    Poll.until(TIME_TO_ARRIVE, () -> reasons != null);
    return Objects.requireNonNullElse(reasons, List.of());
  }
}
