package bt.console.command;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.command.Invocation;
import bt.console.Poll;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;

/** What the commands that use the radio wait for. */
public final class AdapterWait {
  private static final Duration LONGEST_TRANSITION = Duration.ofSeconds(30);

  private AdapterWait() {}

  /** The adapter, once it is not turning on: a script's next line comes right after its start. */
  public static Adapter settled(Invocation invocation) throws InterruptedException {
    Adapter adapter = invocation.adapter();
    if (adapter.status().state() == AdapterState.OFF) {
      // A new adapter is OFF until its thread has taken the order to start. Any answer follows
      // that.
      invocation.await(adapter.dump());
    }
    Set<AdapterState> rising = EnumSet.of(AdapterState.BLE_TURNING_ON, AdapterState.TURNING_ON);
    Poll.until(LONGEST_TRANSITION, () -> !rising.contains(adapter.status().state()));
    return adapter;
  }

  /** For work that the stack would keep until the adapter is on, while a user waits in vain. */
  public static Adapter on(Invocation invocation, String operation) throws InterruptedException {
    Adapter adapter = settled(invocation);
    AdapterStatus status = adapter.status();
    if (status.state() == AdapterState.OFF) {
      String cause = status.failure().map(failure -> " (" + failure + ")").orElse("");
      throw new BluetoothException(
              BluetoothException.Reason.NOT_READY, "the adapter is off" + cause + "; try 'bt on'")
          .during(operation);
    }
    return adapter;
  }
}
