package bt.demo;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.gatt.GattSubscription;
import bt.api.io.ByteReader;
import bt.api.le.ScanFilter;
import bt.api.le.ScanListener;
import bt.api.le.ScanReport;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** The phone's heart-rate application, which knows only what comes by air. */
final class PulseApp implements ScanListener, GattSubscription {
  private static final int SHOW_EVERY = 3;

  private final Stage stage;
  private final CompletableFuture<ScanReport> sensor = new CompletableFuture<>();
  private int readings;

  PulseApp(Stage stage) {
    this.stage = stage;
  }

  /** Scans until a sensor is heard. */
  void find(VirtualAdapter adapter) throws IOException, InterruptedException {
    Registration scan = adapter.publish(ScanListener.class, this);
    try (scan) {
      stage.await("the sensor is found", sensor);
    }
    String name = sensor.join().data().name().orElse("a device");
    stage.say("phone", "finds " + name + " at " + device() + ", with a heart rate service on LE");
  }

  /** How many have been handled on the stage. */
  int readings() {
    return readings;
  }

  @Override
  public ScanFilter filter() {
    return ScanFilter.ANY.withService(Sensor.HEART_RATE);
  }

  @Override
  public void found(Adapter adapter, ScanReport report) {
    sensor.complete(report);
  }

  @Override
  public void failed(Adapter adapter, BluetoothException cause) {
    sensor.completeExceptionally(cause);
  }

  @Override
  public Address device() {
    return sensor.join().address();
  }

  @Override
  public UUID characteristic() {
    return Sensor.MEASUREMENT;
  }

  @Override
  public void received(byte[] value) {
    ByteReader in = ByteReader.littleEndian(value);
    int rate = (in.u8() & 1) == 0 ? in.u8() : in.u16();
    stage.post(
        () -> {
          if (readings++ % SHOW_EVERY == 0) {
            stage.say("phone", "gets a heart rate of " + rate + " bpm");
          }
        });
  }
}
