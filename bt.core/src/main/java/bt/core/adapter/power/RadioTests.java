package bt.core.adapter.power;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterState;
import bt.api.adapter.RadioTest;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.context.AdapterContext;
import bt.core.device.ControllerInfo;
import bt.core.runtime.Futures;
import bt.hci.host.Hci;
import bt.hci.packet.Baseband;
import bt.hci.packet.HciCommand;
import bt.hci.packet.Status;
import bt.hci.packet.Testing;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lends the controller to a test mode, with no stack on it. On the stack thread. */
public final class RadioTests {
  private record Run(RadioTest test, PowerCycle cycle, CompletableFuture<Void> started) {}

  private final AdapterContext context;
  private final PowerPolicy power;
  private @Nullable Run run;

  public RadioTests(AdapterContext context, PowerPolicy power) {
    this.context = context;
    this.power = power;
  }

  public CompletableFuture<Void> start(RadioTest test, String who) {
    Optional<String> prohibition = power.prohibition();
    if (prohibition.isPresent()) {
      return Futures.failed(Reason.REFUSED, prohibition.get());
    }
    CompletableFuture<Void> off = power.beginPause(who, "a radio test is running");
    PowerCycle cycle = new PowerCycle(context, cause -> abandon(), () -> {});
    Run next = new Run(test, cycle, new CompletableFuture<>());
    run = next;
    AdapterConfig config = context.config();
    Duration limit = config.limitOf(AdapterState.BLE_TURNING_ON).plus(config.firmwareLimit());
    CompletableFuture<Void> begun =
        off.thenCompose(
            unused -> context.thread.deadline(begin(test, cycle), limit, "the controller"));
    Futures.forward(begun, next.started, Runnable::run);
    Futures.onFailure(next.started, cause -> finish(next, who));
    return next.started.copy();
  }

  public CompletableFuture<Integer> end(String who) {
    Run ending = run;
    if (ending == null) {
      return Futures.failed(Reason.NOT_READY, "no radio test is running");
    }
    Hci hci = ending.cycle.hci;
    CompletableFuture<Integer> packets =
        ending.started.thenCompose(
            unused ->
                ending.test instanceof RadioTest.DeviceUnderTest
                    ? CompletableFuture.completedFuture(0)
                    : hci.send(Testing.LE_TEST_END));
    return Futures.settled(packets)
        .thenCompose(unused -> Futures.settled(hci.send(Baseband.RESET)))
        .thenCompose(unused -> Futures.settled(finish(ending, who)))
        .thenCompose(unused -> packets);
  }

  /** Ends a test that may not go on. */
  public CompletableFuture<Void> abandon() {
    return Futures.settled(end("the stack"));
  }

  private static CompletableFuture<Void> begin(RadioTest test, PowerCycle cycle) {
    return Futures.inOrder(cycle.probeSteps(extra -> {}), Supplier::get)
        .thenCompose(unused -> Futures.inOrder(commandsFor(test, cycle.info()), cycle.hci::send));
  }

  private static List<HciCommand<Status>> commandsFor(RadioTest test, ControllerInfo controller) {
    Bearer bearer = test instanceof RadioTest.DeviceUnderTest ? Bearer.CLASSIC : Bearer.LE;
    if (!controller.has(bearer)) {
      throw new BluetoothException(
          Reason.UNSUPPORTED,
          "the controller has no " + (bearer == Bearer.LE ? "LE" : "Classic") + " radio");
    }
    if (test instanceof RadioTest.LeReceiver receiver) {
      return List.of(Testing.leReceiverTest(receiver.channel()));
    }
    if (test instanceof RadioTest.LeTransmitter sender) {
      int payload = List.of(RadioTest.Payload.values()).indexOf(sender.payload());
      return List.of(Testing.leTransmitterTest(sender.channel(), sender.length(), payload));
    }
    return List.of(
        Testing.SET_EVENT_FILTER,
        Baseband.writeScanEnable(true, true),
        Testing.ENABLE_DEVICE_UNDER_TEST_MODE);
  }

  private CompletableFuture<Void> finish(Run ending, String who) {
    if (!ending.equals(run)) {
      return Futures.done();
    }
    run = null;
    ending.cycle.close();
    return power.endPause(who, "the radio test ended");
  }
}
