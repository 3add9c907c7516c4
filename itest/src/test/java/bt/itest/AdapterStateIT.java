package bt.itest;

import static bt.api.adapter.AdapterState.BLE_ON;
import static bt.api.adapter.AdapterState.BLE_TURNING_OFF;
import static bt.api.adapter.AdapterState.BLE_TURNING_ON;
import static bt.api.adapter.AdapterState.OFF;
import static bt.api.adapter.AdapterState.ON;
import static bt.api.adapter.AdapterState.TURNING_OFF;
import static bt.api.adapter.AdapterState.TURNING_ON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.adapter.ProfileStatus;
import bt.api.profile.RunningProfile;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The seven states, and requests that come during a transition. */
class AdapterStateIT extends InFelix {
  private final CompletableFuture<Void> mayStart = new CompletableFuture<>();
  private final CompletableFuture<Void> mayStop = new CompletableFuture<>();

  @AfterEach
  void letTheProfileGo() {
    mayStart.complete(null);
    mayStop.complete(null);
  }

  @Test
  void passesThroughEveryStateAndLetsTheControllerGo() {
    Node node = rig.off("device", "profiles=*", "autostart=true");
    node.heard().expectStates(BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);

    Await.result(node.adapter().disable());

    node.heard().expectStates(TURNING_OFF, BLE_ON, BLE_TURNING_OFF, OFF);
    node.heard().expectClassicStates(TURNING_ON, ON, TURNING_OFF, OFF);
    assertThat(node.profiles(ProfileStatus.State.RUNNING)).isEmpty();
    assertThat(node.status().failure()).isEmpty();
    assertThat(node.tap().isOpen()).isFalse();
  }

  @Test
  void offWhileTurningOnIsKept() {
    Node node = withSlowProfile();
    CompletableFuture<Void> on = node.adapter().enable();
    node.awaitState(TURNING_ON);

    CompletableFuture<Void> off = node.adapter().disable();

    assertOvertaken(on);
    letTheProfileGo();
    Await.result(off);
    assertThat(node.status().state()).isEqualTo(OFF);
    assertThat(node.status().failure()).isEmpty();
  }

  @Test
  void theLastOfSeveralRequestsWins() {
    Node node = withSlowProfile();
    node.adapter().enable();
    node.awaitState(TURNING_ON);

    CompletableFuture<Void> off = node.adapter().disable();
    CompletableFuture<Void> on = node.adapter().enable();

    assertOvertaken(off);
    mayStart.complete(null);
    Await.result(on);
    node.heard().expectStates(BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);
  }

  @Test
  void onWhileTurningOffIsKept() {
    Node node = withSlowProfile();
    mayStart.complete(null);
    Await.result(node.adapter().enable());
    node.heard().expectStates(BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);
    CompletableFuture<Void> off = node.adapter().disable();
    node.awaitState(TURNING_OFF);

    CompletableFuture<Void> on = node.adapter().enable();

    assertOvertaken(off);
    mayStop.complete(null);
    Await.result(on);
    node.heard().expectStates(TURNING_OFF, BLE_ON, TURNING_ON, ON);
    assertThat(node.profiles(ProfileStatus.State.RUNNING)).containsExactly("slow");
  }

  /** An adapter that stays in TURNING_ON and TURNING_OFF until the test lets it go on. */
  private Node withSlowProfile() {
    rig.manualClock();
    rig.publishProfile(
        "slow",
        Bearer.CLASSIC,
        context -> {
          mayStart.join();
          return new RunningProfile() {
            @Override
            public void stop() {
              mayStop.join();
            }
          };
        });
    return rig.off("device", "profiles=slow");
  }

  private static void assertOvertaken(CompletableFuture<Void> request) {
    assertThatThrownBy(() -> Await.result(request)).isInstanceOf(BluetoothException.class);
  }
}
