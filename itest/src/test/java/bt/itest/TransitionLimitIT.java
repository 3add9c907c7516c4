package bt.itest;

import static bt.api.adapter.AdapterState.BLE_ON;
import static bt.api.adapter.AdapterState.BLE_TURNING_OFF;
import static bt.api.adapter.AdapterState.BLE_TURNING_ON;
import static bt.api.adapter.AdapterState.OFF;
import static bt.api.adapter.AdapterState.ON;
import static bt.api.adapter.AdapterState.TURNING_OFF;
import static bt.api.adapter.AdapterState.TURNING_ON;
import static bt.itest.harness.Packets.DISCONNECT;
import static bt.itest.harness.Packets.RESET;
import static bt.itest.harness.Packets.WRITE_SCAN_ENABLE;
import static bt.itest.harness.Packets.WRITE_SIMPLE_PAIRING_MODE;
import static bt.itest.harness.Packets.command;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.adapter.AdapterState;
import bt.api.adapter.ProfileStatus;
import bt.api.profile.RunningProfile;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A controller that leaves one command unanswered: each transition runs out of time and unwinds.
 */
class TransitionLimitIT extends InFelix {
  private static final Duration LIMIT = Duration.ofSeconds(4);
  private static final Duration LAST_LIMIT = Duration.ofSeconds(1);
  private static final Duration MOMENT = Duration.ofMillis(1);

  private ManualScheduler clock;
  private Node node;

  @BeforeEach
  void makeAdapter() {
    clock = rig.manualClock();
    rig.publishProfile("le", Bearer.LE, context -> new RunningProfile() {});
    node = rig.off("device", "profiles=le,client");
  }

  @Test
  void bleTurningOn() {
    node.tap().swallow(command(RESET));
    CompletableFuture<Void> on = node.adapter().enable();

    runOut(BLE_TURNING_ON, LIMIT);

    node.heard().expectStates(BLE_TURNING_ON, BLE_TURNING_OFF, OFF);
    assertFailed(on);
    assertOffAndUsable();
  }

  @ParameterizedTest
  @ValueSource(ints = {WRITE_SIMPLE_PAIRING_MODE, WRITE_SCAN_ENABLE})
  void turningOn(int opcode) {
    node.tap().swallow(command(opcode));
    CompletableFuture<Void> on = node.adapter().enable();

    runOut(TURNING_ON, LIMIT);

    node.heard()
        .expectStates(
            BLE_TURNING_ON, BLE_ON, TURNING_ON, TURNING_OFF, BLE_ON, BLE_TURNING_OFF, OFF);
    assertFailed(on);
    assertOffAndUsable();
  }

  @ParameterizedTest
  @ValueSource(ints = {WRITE_SCAN_ENABLE, DISCONNECT})
  void turningOff(int opcode) {
    turnOn();
    Node peer = rig.on("peer");
    node.pairWith(peer);
    assertThat(peer.isLinkedTo(node)).isTrue();
    node.tap().swallow(command(opcode));
    CompletableFuture<Void> off = node.adapter().disable();
    node.awaitProfile("client", ProfileStatus.State.STOPPED);

    runOut(TURNING_OFF, LIMIT);

    node.heard().expectStates(TURNING_OFF, BLE_ON, BLE_TURNING_OFF, OFF);
    Await.result(off);
    assertThat(node.isLinkedTo(peer)).isFalse();
    assertOffAndUsable();
  }

  @Test
  void bleTurningOff() {
    turnOn();
    node.tap().swallow(command(RESET));
    CompletableFuture<Void> off = node.adapter().disable();

    runOut(BLE_TURNING_OFF, LAST_LIMIT);

    node.heard().expectStates(TURNING_OFF, BLE_ON, BLE_TURNING_OFF, OFF);
    Await.result(off);
    assertOffAndUsable();
  }

  @Test
  void aLimitCanBeSet() {
    node.set("timeout.ble.turning.on=250");
    node.tap().swallow(command(RESET));
    CompletableFuture<Void> on = node.adapter().enable();

    runOut(BLE_TURNING_ON, Duration.ofMillis(250));

    assertFailed(on);
  }

  /** Checks that the state lasts just as long as its limit, and gives the unwinding its time. */
  private void runOut(AdapterState state, Duration limit) {
    node.tap().awaitSwallowed();
    node.settle();
    clock.advance(limit.minus(MOMENT));
    node.settle();
    assertThat(node.status().state()).isEqualTo(state);
    clock.advance(MOMENT);
    Await.until("the adapter leaves " + state, () -> node.status().state() != state);
    // The unanswered command holds up those that turning off needs, so that takes its time too.
    for (Duration unwinding : List.of(LIMIT, LAST_LIMIT)) {
      node.settle();
      clock.advance(unwinding);
    }
  }

  private void turnOn() {
    Await.result(node.adapter().enable());
    node.heard().expectStates(BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);
  }

  private void assertFailed(CompletableFuture<Void> on) {
    assertThatThrownBy(() -> Await.result(on))
        .isInstanceOfSatisfying(
            BluetoothException.class,
            failure -> assertThat(failure.reason()).isEqualTo(BluetoothException.Reason.TIMEOUT));
    assertThat(node.status().failure()).isPresent();
  }

  private void assertOffAndUsable() {
    assertThat(node.profiles(ProfileStatus.State.RUNNING)).isEmpty();
    assertThat(node.tap().isOpen()).isFalse();
    node.tap().swallowNothing();
    turnOn();
    assertThat(node.profiles(ProfileStatus.State.RUNNING)).containsExactly("client", "le");
    assertThat(node.status().failure()).isEmpty();
  }
}
