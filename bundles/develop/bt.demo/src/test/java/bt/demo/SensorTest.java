package bt.demo;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.gatt.Characteristic;
import bt.api.gatt.Outbox;
import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class SensorTest {
  private final Queue<Runnable> timers = new ArrayDeque<>();
  private final Sensor sensor = new Sensor(timers::add);

  @Test
  void advertisesItsServiceAppearanceAndName() {
    assertThat(sensor.data()).hasToString("03030d18" + "03194103" + "070953656e736f72");
  }

  @Test
  void hasOneTimerAndOnlyWhileSomeoneListens() {
    Characteristic measurement = sensor.service().characteristics().get(0);
    Characteristic.SubscriptionListener listener = measurement.subscriptionListener();
    Outbox outbox = measurement.outbox(Sensor.ID);
    assertThat(timers).isEmpty();
    listener.changed(new Address(1), true);
    listener.changed(new Address(2), true);
    listener.changed(new Address(1), false);
    timers.remove().run();
    assertThat(timers).hasSize(1);
    listener.changed(new Address(2), false);
    timers.remove().run();
    assertThat(timers).isEmpty();
    assertThat(outbox.close()).extracting(Outbox.Update::value).containsExactly(new byte[] {6, 72});
  }
}
