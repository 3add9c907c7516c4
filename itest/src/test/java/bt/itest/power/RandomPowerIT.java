package bt.itest.power;

import static bt.api.adapter.AdapterState.BLE_ON;
import static bt.api.adapter.AdapterState.BLE_TURNING_OFF;
import static bt.api.adapter.AdapterState.BLE_TURNING_ON;
import static bt.api.adapter.AdapterState.OFF;
import static bt.api.adapter.AdapterState.ON;
import static bt.api.adapter.AdapterState.TURNING_OFF;
import static bt.api.adapter.AdapterState.TURNING_ON;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.adapter.AdapterState;
import bt.api.adapter.Event;
import bt.api.adapter.LeHold;
import bt.api.radio.ControllerFaults;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.Timeline;
import bt.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;

/** Everything that bears on the adapter's state, in any order. */
class RandomPowerIT extends InFelix {
  private static final Map<AdapterState, Set<AdapterState>> LEGAL =
      Map.of(
          OFF, Set.of(BLE_TURNING_ON),
          BLE_TURNING_ON, Set.of(BLE_ON, BLE_TURNING_OFF),
          BLE_ON, Set.of(TURNING_ON, BLE_TURNING_OFF),
          TURNING_ON, Set.of(ON, TURNING_OFF),
          ON, Set.of(TURNING_OFF),
          TURNING_OFF, Set.of(BLE_ON),
          BLE_TURNING_OFF, Set.of(OFF));

  private static final int STEPS = Integer.getInteger("bt.steps", 2000);

  private final Random random = new Random(5);
  private final List<Registration> holds = new ArrayList<>();
  private final List<CompletableFuture<Void>> requests = new ArrayList<>();
  private Timeline time;
  private Node box;
  private boolean disallowed;
  private boolean wanted;

  @Test
  void randomStepsMakeOnlyLegalTransitionsAndSettleAsWanted() throws Exception {
    time = new Timeline(rig);
    rig.installSample("echo");
    rig.installSample("holder");
    Bundle holder = rig.bundle("bt.itest.sample.holder");
    box = rig.off("box", "recovery=true", "profiles=gatt,echo");
    Set<AdapterState> rests = EnumSet.noneOf(AdapterState.class);
    for (int step = 1; step <= STEPS; step++) {
      act();
      if (step % 50 == 0) {
        boolean held = !holds.isEmpty() || holder.getState() == Bundle.ACTIVE;
        AdapterState expected = disallowed || !(wanted || held) ? OFF : wanted ? ON : BLE_ON;
        settleIn(expected, step);
        rests.add(expected);
      }
    }
    assertThat(rests).containsExactlyInAnyOrder(OFF, BLE_ON, ON);

    AdapterState last = OFF;
    assertThat(box.heard().events("state")).hasSizeGreaterThan(STEPS / 10);
    for (Event event : box.heard().events("state")) {
      assertThat(event.details().get("from")).isEqualTo(last.name());
      AdapterState next = AdapterState.valueOf((String) event.details().get("to"));
      assertThat(LEGAL.get(last)).as("after %s", last).contains(next);
      last = next;
    }
  }

  private void settleIn(AdapterState expected, int step) {
    time.faultsOf(box).clear();
    Await.until(
        "it rests in " + expected + " after step " + step,
        () -> {
          time.pass(Duration.ZERO, box);
          boolean rests =
              box.status().state() == expected
                  && requests.stream().allMatch(CompletableFuture::isDone);
          if (!rests) {
            time.clock().advance(Duration.ofMillis(box.status().state() == OFF ? 10_000 : 250));
          }
          return rests;
        });
    requests.clear();
  }

  private void act() throws BundleException {
    ControllerFaults faults = time.faultsOf(box);
    switch (random.nextInt(40)) {
      case 0 -> set("disallowed=" + (disallowed = random.nextInt(4) == 0));
      case 1 ->
          set(
              List.of(
                      "name=one",
                      "name=two",
                      "profiles=gatt",
                      "profiles=gatt,echo",
                      "store=a",
                      "store=b")
                  .get(random.nextInt(6)));
      case 2 -> toggle(rig.bundle("bt.itest.sample." + (random.nextBoolean() ? "echo" : "holder")));
      case 3 -> faults.unplug();
      case 4 -> faults.hardwareError(1);
      case 5 -> faults.drop(ControllerFaults.Place.HCI, 0.3);
      case 6, 7, 8, 9 -> faults.clear();
      case 10, 11, 12 -> holds.add(box.publish(LeHold.class, new LeHold() {}));
      case 13, 14, 15, 16, 17, 18 -> {
        if (!holds.isEmpty()) {
          holds.remove(0).close();
        }
      }
      case 19, 20, 21, 22, 23 -> {
        wanted |= !disallowed;
        requests.add(box.adapter().enable());
      }
      case 24, 25, 26, 27 -> {
        wanted = false;
        requests.add(box.adapter().disable());
      }
      case 28, 29, 30 -> time.clock().advance(Duration.ofMillis(random.nextInt(3000)));
      default -> faults.describe().thenCompose(unused -> box.adapter().dump()).join();
    }
  }

  /** Earlier requests must not meet the new setting, or the test could not know their fate. */
  private void set(String setting) {
    box.adapter().dump().join();
    box.set(setting);
  }

  private static void toggle(Bundle bundle) throws BundleException {
    if (bundle.getState() == Bundle.ACTIVE) {
      bundle.stop();
    } else {
      bundle.start();
    }
  }
}
