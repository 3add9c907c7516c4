package bt.core.adapter.power;

import static bt.api.adapter.AdapterState.BLE_ON;
import static bt.api.adapter.AdapterState.BLE_TURNING_OFF;
import static bt.api.adapter.AdapterState.BLE_TURNING_ON;
import static bt.api.adapter.AdapterState.OFF;
import static bt.api.adapter.AdapterState.ON;
import static bt.api.adapter.AdapterState.TURNING_OFF;
import static bt.api.adapter.AdapterState.TURNING_ON;
import static bt.core.bench.Bench.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.adapter.AdapterState;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.controller.ControllerSetup;
import bt.testkit.ManualScheduler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class PowerStatesTest implements PowerStates.Work {
  private static final Duration LIMIT = Duration.ofSeconds(4);
  private static final Map<AdapterState, Set<AdapterState>> LEGAL =
      Map.of(
          OFF,
          Set.of(BLE_TURNING_ON),
          BLE_TURNING_ON,
          Set.of(BLE_ON, BLE_TURNING_OFF),
          BLE_ON,
          Set.of(TURNING_ON, BLE_TURNING_OFF),
          TURNING_ON,
          Set.of(ON, TURNING_OFF),
          ON,
          Set.of(TURNING_OFF),
          TURNING_OFF,
          Set.of(BLE_ON),
          BLE_TURNING_OFF,
          Set.of(OFF));

  private static final List<AdapterState> RESTS = List.of(OFF, BLE_ON, ON);

  private final ManualScheduler clock = new ManualScheduler();
  private final AdapterConfig config = new AdapterConfig("test", Path.of("home"), Map.of());
  private final PowerStates states = new PowerStates(clock, () -> config, this);
  private final List<AdapterState> seen = new ArrayList<>();
  private final List<String> illegal = new ArrayList<>();
  private CompletableFuture<Void> step = new CompletableFuture<>();

  @Test
  void theLastRequestWins() {
    var first = states.request(ON);
    var second = states.request(OFF);
    var third = states.request(ON);
    finishSteps();
    assertThat(seen).containsExactly(BLE_TURNING_ON, BLE_ON, TURNING_ON, ON);
    assertThat(failureOf(first)).hasMessage("a later request turned Bluetooth off");
    assertThat(second).isCompletedExceptionally();
    assertThat(third).isCompleted();
  }

  @Test
  void aTimeoutUnwindsAndALateStepDoesNothing() {
    var result = states.request(ON);
    step.complete(null);
    CompletableFuture<Void> late = step;
    clock.advance(LIMIT);
    late.complete(null);
    assertThat(states.state()).isEqualTo(TURNING_OFF);
    finishSteps();
    assertThat(seen)
        .containsExactly(
            BLE_TURNING_ON, BLE_ON, TURNING_ON, TURNING_OFF, BLE_ON, BLE_TURNING_OFF, OFF);
    assertThat(failureOf(result))
        .hasMessage(
            "cannot turn Bluetooth on: TURNING_ON took more than 4000 ms (timeout.turning.on): stuck");
    assertThat(clock.pending()).isZero();
  }

  @Test
  void randomRequestsAndFaultsMakeOnlyLegalTransitionsAndSettleAsWanted() {
    java.util.logging.Logger log = java.util.logging.Logger.getLogger(PowerStates.class.getName());
    log.setUseParentHandlers(false);
    Random random = new Random(3);
    for (int round = 0; round < 500; round++) {
      List<CompletableFuture<Void>> requests = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        switch (random.nextInt(8)) {
          case 0, 1 -> requests.add(states.request(RESTS.get(random.nextInt(3))));
          case 2 -> clock.advance(LIMIT);
          case 3 -> states.fail(new BluetoothException(BluetoothException.Reason.FAILED, "lost"));
          case 4 -> states.restart();
          case 6 -> states.retry();
          case 5 -> step.completeExceptionally(new IllegalStateException("refused"));
          default -> step.complete(null);
        }
      }
      AdapterState wanted = RESTS.get(random.nextInt(3));
      requests.add(states.request(wanted));
      finishSteps();
      assertThat(states.state()).isEqualTo(wanted);
      assertThat(requests).allMatch(CompletableFuture::isDone);
    }
    assertThat(illegal).isEmpty();
    log.setUseParentHandlers(true);
  }

  private void finishSteps() {
    while (!step.isDone()) {
      step.complete(null);
    }
  }

  @Override
  public List<ControllerSetup.Step> stepsOf(AdapterState transition) {
    CompletableFuture<Void> next = new CompletableFuture<>();
    step = next;
    return List.of(() -> next);
  }

  @Override
  public boolean excuse(AdapterState transition) {
    return false;
  }

  @Override
  public String diagnose() {
    return "stuck";
  }

  @Override
  public void force(AdapterState transition) {}

  @Override
  public void entered(AdapterState from, AdapterState to) {
    seen.add(to);
    if (!LEGAL.get(from).contains(to)) {
      illegal.add(from + " to " + to);
    }
  }

  @Override
  public void crashed(BluetoothException cause) {}
}
