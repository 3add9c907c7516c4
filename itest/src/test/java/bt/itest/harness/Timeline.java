package bt.itest.harness;

import bt.api.radio.ControllerFaults;
import bt.api.radio.RadioFaults;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** The manual clock, moved in small steps with a wait for the radio and the stacks after each. */
public final class Timeline {
  private static final Duration STEP = Duration.ofMillis(50);

  private final Rig rig;
  private final ManualScheduler clock;

  /** Stops time. Make it before any adapter. */
  public Timeline(Rig rig) {
    this.rig = rig;
    this.clock = rig.manualClock();
  }

  public ManualScheduler clock() {
    return clock;
  }

  public ControllerFaults faultsOf(Node node) {
    return rig.service(RadioFaults.class, "(objectClass=*)").controller(node.adapter().id());
  }

  public void pass(Duration time, Node... nodes) {
    long end = clock.nanos() + time.toNanos();
    while (clock.nanos() < end) {
      step(nodes);
    }
    settle(nodes);
  }

  /** Lets time pass until the condition holds, and returns how much did. */
  public Duration until(String expectation, BooleanSupplier condition, Node... nodes) {
    long start = clock.nanos();
    Await.until(
        expectation,
        Duration.ofMinutes(1),
        () -> {
          for (int i = 0; i < 10 && !condition.getAsBoolean(); i++) {
            step(nodes);
          }
          return condition.getAsBoolean();
        });
    return Duration.ofNanos(clock.nanos() - start);
  }

  public <T> T result(CompletableFuture<T> future, Node... nodes) {
    until("a future completes", future::isDone, nodes);
    return Await.result(future);
  }

  private void step(Node... nodes) {
    settle(nodes);
    clock.advance(STEP);
  }

  /** Until a whole round leaves every host with nothing new to say. */
  private void settle(Node... nodes) {
    int before;
    do {
      before = packetsOf(nodes);
      for (Node node : nodes) {
        faultsOf(node).describe().join();
        node.adapter().dump().join();
        node.adapter().dump().join();
      }
    } while (packetsOf(nodes) != before);
  }

  private static int packetsOf(Node... nodes) {
    return Stream.of(nodes).mapToInt(node -> node.tap().count()).sum();
  }
}
