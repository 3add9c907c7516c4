package bt.itest.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.AdapterState;
import bt.api.media.Track;
import bt.api.radio.ControllerFaults;
import bt.itest.harness.HeadUnit;
import bt.itest.harness.Node;
import bt.itest.harness.Song;
import bt.itest.harness.Timeline;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The way to the controller is cut at any moment. */
class LinkCutIT extends OnLe {
  private static final Set<String> AUDIO = Set.of("a2dp-source", "avrcp-target");
  private static final int CUTS = Integer.getInteger("bt.cuts", 40);

  private final Random random = new Random(6);
  private Timeline time;
  private Node box;
  private Node car;
  private Node tablet;
  private Node[] all;
  private HeadUnit unit;
  private Sensor sensor;
  private Readings readings;

  @Test
  void eachCutEndsInAWorkingAdapterAndLeaksNothing() {
    time = new Timeline(rig);
    box =
        rig.on("box", "profiles=gatt,a2dp-source,avrcp-target", "recovery=true", "reconnect=true");
    car = rig.on("car", "profiles=a2dp-sink,avrcp-controller");
    tablet = rig.on("tablet,classic-only");
    unit = HeadUnit.in(car);
    sensor = sensor("sensor");
    all = new Node[] {box, car, tablet, sensor.node};
    box.pairWith(car);
    time.result(box.adapter().connect(car.address()), all);
    Song.play(box, Track.titled("Tone"), Duration.ZERO);
    readings = new Readings(box, sensor.address());
    awaitEverything(0);

    Map<String, Long> before = Map.of();
    for (int round = 0; round < CUTS; round++) {
      int subscriptions = readings.timesSubscribed();
      switch (round % 4) {
        case 0 -> cutDuring(40, this::boot);
        case 1 -> cutDuring(25, this::pairAgain);
        case 2 -> cutDuring(60, () -> {});
        default -> cutDuring(20, () -> sensor.send(20));
      }
      time.pass(Duration.ofMillis(random.nextInt(1500)), box);
      time.faultsOf(box).plugIn();
      assertThat(awaitOn()).as("round %d", round).isLessThanOrEqualTo(Duration.ofSeconds(2));
      awaitEverything(subscriptions);
      if (round == 7) {
        before = resources();
      }
    }
    // Idle threads and timers come and go. A leak in any one kind of round would add 8 or more.
    Map<String, Long> early = before;
    resources()
        .forEach(
            (kind, count) -> assertThat(count).as(kind).isLessThanOrEqualTo(early.get(kind) + 5));
  }

  /** Cuts after a random number of the packets that follow. */
  private void cutDuring(int packets, Runnable activity) {
    AtomicInteger left = new AtomicInteger(1 + random.nextInt(packets));
    ControllerFaults faults = time.faultsOf(box);
    box.tap()
        .swallow(
            packet -> {
              if (left.decrementAndGet() == 0) {
                faults.unplug();
              }
              return false;
            });
    activity.run();
    time.until(
        "it is off",
        () ->
            left.get() <= 0
                && box.status().state() == AdapterState.OFF
                && box.status().failure().isPresent(),
        all);
  }

  private void boot() {
    box.adapter()
        .manager()
        .suspend("test")
        .handle((done, failure) -> box.adapter().manager().resume());
  }

  private void pairAgain() {
    tablet.adapter().unpair(box.address());
    tablet.openPairingWindow();
    box.adapter()
        .unpair(tablet.address())
        .handle((done, unknown) -> box.adapter().pair(tablet.address()));
  }

  /** Time stands still while the adapter boots: that is real work, and no waiting. */
  private Duration awaitOn() {
    Duration waited = time.until("it has the controller", box.tap()::isOpen, box);
    box.awaitState(AdapterState.ON);
    return waited;
  }

  private void awaitEverything(int subscriptionsBefore) {
    long heard = unit.framesHeard();
    time.until(
        "the car and the sensor are back",
        () ->
            box.profilesConnectedTo(car).equals(AUDIO)
                && unit.framesHeard() > heard
                && readings.timesSubscribed() > subscriptionsBefore,
        all);
  }

  private Map<String, Long> resources() {
    time.pass(Duration.ofSeconds(5), all);
    return Map.of(
        "threads",
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().matches("bt-(?!worker|store).*"))
            .count(),
        "services",
        (long) rig.bundle("bt.core").getRegisteredServices().length,
        "timers",
        (long) time.clock().pending());
  }
}
