package bt.itest.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.gatt.GattSubscription;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** A standing subscription to a {@link Sensor}. */
final class Readings implements GattSubscription {
  private final Address device;
  private final Queue<Integer> numbers = new LinkedBlockingQueue<>();
  private final AtomicInteger subscriptions = new AtomicInteger();
  private final List<BluetoothException> interruptions = new CopyOnWriteArrayList<>();

  Readings(Node gateway, Address device) {
    this.device = device;
    gateway.publish(GattSubscription.class, this);
  }

  int timesSubscribed() {
    return subscriptions.get();
  }

  /** Waits until values have been on their way this many times. */
  void awaitSubscribed(int times) {
    Await.until(device + " is subscribed to", () -> subscriptions.get() >= times);
  }

  /** Expects all numbers from 1 to the last, each once and in order. */
  void expectUpTo(int last) {
    try {
      Await.until("the readings have come", () -> numbers.contains(last));
    } finally {
      assertThat(List.copyOf(numbers)).as("from %s", device).isEqualTo(Sensor.numbersTo(last));
    }
  }

  List<BluetoothException> interruptions() {
    return List.copyOf(interruptions);
  }

  @Override
  public Address device() {
    return device;
  }

  @Override
  public UUID characteristic() {
    return Sensor.READING;
  }

  @Override
  public void received(byte[] value) {
    numbers.add(Sensor.decode(value));
  }

  @Override
  public void subscribed() {
    subscriptions.incrementAndGet();
  }

  @Override
  public void interrupted(BluetoothException cause) {
    interruptions.add(cause);
  }
}
