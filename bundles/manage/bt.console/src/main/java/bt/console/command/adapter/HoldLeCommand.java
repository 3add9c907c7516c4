package bt.console.command.adapter;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.LeHold;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.Poll;
import bt.console.command.RunTime;
import java.time.Duration;
import java.util.EnumSet;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt hold-le}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=hold-le", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "Keep Low Energy on while Bluetooth is off, until interrupted.",
      "The adapter then rests in BLE_ON, where LE scans, advertising and GATT go on working."
    })
public final class HoldLeCommand implements Command {
  private static final Duration TIME_TO_START = Duration.ofMinutes(2);

  @Mixin RunTime time = new RunTime();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = invocation.adapter();
    invocation.publish(LeHold.class, new LeHold() {});
    // Any answer follows the adapter's hearing of the hold, so an old failure is not taken for new.
    invocation.await(adapter.dump());
    Poll.until(TIME_TO_START, () -> hasLe(adapter.status()) || hasGivenUp(adapter.status()));
    AdapterStatus status = adapter.status();
    if (!hasLe(status)) {
      throw new BluetoothException(
              BluetoothException.Reason.NOT_READY,
              status.failure().orElse("the adapter is " + status.state()))
          .during("hold LE on");
    }
    invocation.note("holding LE on");
    time.sitOut();
  }

  private static boolean hasLe(AdapterStatus status) {
    return !EnumSet.of(AdapterState.OFF, AdapterState.BLE_TURNING_ON, AdapterState.BLE_TURNING_OFF)
        .contains(status.state());
  }

  private static boolean hasGivenUp(AdapterStatus status) {
    return status.state() == AdapterState.OFF && status.failure().isPresent();
  }
}
