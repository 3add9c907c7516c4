package bt.console.command;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.command.Invocation;
import bt.console.Poll;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;

/** What the commands that use the radio wait for. */
final class Power {
  private static final Duration LONGEST_TRANSITION = Duration.ofSeconds(30);

  private Power() {}

  /** The adapter, once it is not turning on: a script's next line comes right after its start. */
  static Adapter settled(Invocation invocation) throws InterruptedException {
    Adapter adapter = invocation.adapter();
    Set<AdapterState> rising = EnumSet.of(AdapterState.BLE_TURNING_ON, AdapterState.TURNING_ON);
    Poll.until(LONGEST_TRANSITION, () -> !rising.contains(adapter.status().state()));
    return adapter;
  }
}
