package bt.itest.power;

import static bt.api.adapter.AdapterState.BLE_ON;
import static bt.api.adapter.AdapterState.BLE_TURNING_OFF;
import static bt.api.adapter.AdapterState.BLE_TURNING_ON;
import static bt.api.adapter.AdapterState.OFF;
import static bt.api.adapter.AdapterState.ON;
import static bt.api.adapter.AdapterState.TURNING_OFF;
import static bt.api.adapter.AdapterState.TURNING_ON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.radio.ControllerFaults;
import bt.hci.transport.Transport;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.itest.harness.Timeline;
import bt.testkit.Await;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The adapter comes back by itself, for as long as it is wanted. */
class RecoveryIT extends InFelix {
  private Timeline time;
  private Node box;
  private ControllerFaults faults;

  @BeforeEach
  final void makeAdapter() {
    time = new Timeline(rig);
    box = rig.off("box", "recovery=true");
    faults = time.faultsOf(box);
  }

  @Test
  void aControllerThatIsAbsentAtBootIsPickedUpQuietly() {
    faults.unplug();
    assertThatThrownBy(() -> Await.result(box.adapter().enable()))
        .hasMessageContaining("unplugged");
    time.pass(Duration.ofSeconds(20), box);
    box.heard().expectStates(BLE_TURNING_ON, BLE_TURNING_OFF, OFF);
    assertThat(box.status().failure().orElseThrow()).contains("unplugged");

    faults.plugIn();
    time.until("it is on", () -> box.status().state() == ON, box);
    box.heard().expectStates(BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);
    assertThat(box.status().failure()).isEmpty();
  }

  @Test
  void aCommandThatIsNotAnsweredCyclesTheAdapter() {
    Await.result(box.adapter().enable());
    box.heard().expectStates(BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);
    box.tap().swallow(Packets.command(Packets.WRITE_SCAN_ENABLE));
    box.adapter().openPairingWindow(Duration.ofMinutes(1));
    box.tap().awaitSwallowed();
    box.tap().swallowNothing();
    time.until("it has failed", () -> box.adapter().manager().log().size() == 2, box);
    // The failure is in the log before the state has left ON.
    box.awaitState(OFF);
    time.until("it is on", () -> box.status().state() == ON, box);
    box.heard()
        .expectStates(
            TURNING_OFF, BLE_ON, BLE_TURNING_OFF, OFF, BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);
  }

  @Test
  void aControllerThatKeepsFailingGetsLongerPausesUpToALimit() {
    Await.result(box.adapter().enable());
    for (long millis :
        new long[] {100, 200, 400, 800, 1600, 3200, 6400, 12_800, 25_600, 30_000, 30_000}) {
      faults.hardwareError(1);
      box.awaitState(OFF);
      box.settle();
      time.clock().advance(Duration.ofMillis(millis - 1));
      time.pass(Duration.ZERO, box);
      assertThat(box.tap().isOpen()).isFalse();
      time.clock().advance(Duration.ofMillis(1));
      box.awaitState(ON);
    }
  }

  @Test
  void aTransportThatRefusesItsSettingIsNotAskedTwiceASecond() {
    AtomicInteger tries = new AtomicInteger();
    rig.publish(
        Transport.class,
        (spec, receiver) -> {
          tries.incrementAndGet();
          throw new BluetoothException(BluetoothException.Reason.INVALID, "no such port");
        },
        Map.of(Transport.SCHEME, "fussy"));
    box.set("transport=fussy:1");
    assertThatThrownBy(() -> Await.result(box.adapter().enable()))
        .hasMessageContaining("no such port");

    Duration taken = time.until("the eighth try", () -> tries.get() >= 8, box);
    assertThat(taken)
        .as("0.1 s, doubling six times")
        .isGreaterThanOrEqualTo(Duration.ofMillis(12_700));
  }

  @Test
  void turningItOffEndsTheTries() {
    Await.result(box.adapter().enable());
    faults.unplug();
    box.awaitState(OFF);
    time.pass(Duration.ofSeconds(1), box);
    Await.result(box.adapter().disable());
    faults.plugIn();
    time.pass(Duration.ofSeconds(5), box);
    assertThat(box.status().state()).isEqualTo(OFF);
    assertThat(box.tap().isOpen()).isFalse();
    assertThat(time.clock().pending()).isZero();
  }
}
