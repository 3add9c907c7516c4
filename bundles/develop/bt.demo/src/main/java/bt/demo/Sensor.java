package bt.demo;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** A chest strap (Heart Rate Service 1.0), which measures only while someone has subscribed. */
final class Sensor implements Advertisement, AdapterListener {
  static final String ID = "sensor";
  static final UUID HEART_RATE = Uuids.of(0x180D);
  static final UUID MEASUREMENT = Uuids.of(0x2A37);

  private static final String NAME = "Sensor";
  private static final UUID BODY_SENSOR_LOCATION = Uuids.of(0x2A38);
  private static final byte CHEST = 1;

  /** The rate is one byte; contact with the skin can be detected, and is. */
  private static final byte FLAGS = 0x06;

  private static final int HEART_RATE_BELT = 0x0341;

  private final Executor inASecond;
  private final Set<Address> subscribers = new HashSet<>();
  private final Characteristic measurement =
      Characteristic.builder(MEASUREMENT)
          .notifying(Access.OPEN)
          .onSubscription(this::subscriptionChanged)
          .build();
  private boolean due;
  private int seconds;

  Sensor() {
    this(CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run));
  }

  Sensor(Executor inASecond) {
    this.inASecond = inASecond;
  }

  /** Wires the sensor to its adapter, and turns that on with these further settings. */
  void start(VirtualAdapter adapter, Map<String, String> more) throws IOException {
    adapter.publish(GattService.class, service());
    adapter.publish(Advertisement.class, this);
    adapter.publish(AdapterListener.class, this);
    adapter.onClose(this::forgetSubscribers);
    Map<String, String> settings = new HashMap<>(more);
    settings.put("name", NAME);
    settings.put("profiles", "gatt");
    settings.put("gatt.appearance", String.valueOf(HEART_RATE_BELT));
    settings.put("device.manufacturer", "Bluedock");
    settings.put("device.model", "Simulated heart-rate sensor");
    settings.put("battery.level", "87");
    adapter.configure(settings);
  }

  GattService service() {
    return GattService.of(
        HEART_RATE,
        measurement,
        Characteristic.builder(BODY_SENSOR_LOCATION)
            .readable(Access.OPEN, () -> new byte[] {CHEST})
            .build());
  }

  @Override
  public AdvertisingData data() {
    return AdvertisingData.EMPTY
        .withServices(HEART_RATE)
        .withAppearance(HEART_RATE_BELT)
        .withName(NAME);
  }

  @Override
  public Duration interval() {
    return Duration.ofMillis(250);
  }

  @Override
  public void stateChanged(Adapter adapter, AdapterState from, AdapterState to) {
    if (to == AdapterState.ON) {
      adapter.openPairingWindow(VirtualAdapter.ALWAYS);
    }
  }

  private synchronized void subscriptionChanged(Address device, boolean subscribed) {
    if (subscribed) {
      subscribers.add(device);
      measureSoon();
    } else {
      subscribers.remove(device);
    }
  }

  private synchronized void forgetSubscribers() {
    subscribers.clear();
  }

  private synchronized void measureSoon() {
    if (!due) {
      due = true;
      inASecond.execute(this::measure);
    }
  }

  private synchronized void measure() {
    due = false;
    if (!subscribers.isEmpty()) {
      long rate = Math.round(72 + 9 * Math.sin(seconds++ / 5.0));
      measurement.send(new byte[] {FLAGS, (byte) rate});
      measureSoon();
    }
  }
}
