package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.audio.AudioSink;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.api.media.RemotePlayer;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Rebuild;
import bt.itest.sample.gateway.ReadingsCommand;
import bt.testkit.Await;
import bt.testkit.VirtualStack;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A car and notifying sensors, each a whole stack in this process. */
final class SoakPeers implements AutoCloseable {
  private static final int READING_MILLIS = 500;
  private static final int READING_BYTES = 20;
  private static final Duration PAIRING_WINDOW = Duration.ofMinutes(10);

  final Adapter car;
  final List<Adapter> sensors = new ArrayList<>();
  final AtomicLong framesHeard = new AtomicLong();
  final AtomicLong linesShown = new AtomicLong();

  private final ServedRadio radio;
  private final VirtualStack stacks;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();

  /** A title that begins like this is a lyric line. */
  SoakPeers(ServedRadio radio, int sensorCount, String lyric) throws IOException {
    this.radio = radio;
    stacks =
        VirtualStack.start(
            Stream.of(
                    "org.osgi.util.function",
                    "org.osgi.util.promise",
                    "org.osgi.service.component",
                    "org.osgi.service.log",
                    "org.apache.felix.configadmin",
                    "org.apache.felix.metatype",
                    "org.apache.felix.scr",
                    "picocli",
                    "bt.api",
                    "bt.hci",
                    "bt.core",
                    "bt.transport.socket",
                    "bt.codec.sbc",
                    "bt.profile.a2dp",
                    "bt.profile.avrcp",
                    "bt.profile.gatt")
                .map(Rebuild::shipped)
                .toArray(Path[]::new));
    car = adapter("car", "a2dp-sink,avrcp-controller");
    stacks.publish(
        car,
        AudioSink.class,
        (device, format, samples) -> framesHeard.addAndGet(samples.length / format.channels()));
    stacks.publish(
        car,
        RemotePlayer.Listener.class,
        (device, playback) ->
            playback
                .track()
                .filter(track -> track.title().startsWith(lyric))
                .ifPresent(line -> linesShown.incrementAndGet()));
    for (int i = 0; i < sensorCount; i++) {
      addSensor("sensor" + i, i % 2 == 0 ? Access.OPEN : Access.ENCRYPTED);
    }
  }

  static String addressOf(Adapter peer) {
    return peer.status().address().orElseThrow().toString();
  }

  /** Takes the peers out of range until each has lost its link. */
  void loseLinks(List<Adapter> peers) {
    for (Adapter peer : peers) {
      assertThat(isConnected(peer)).as("%s is connected", peer.id()).isTrue();
      radio.setInRange(peer.id(), false);
      Await.until(peer.id() + " has lost its link", Bench.PATIENCE, () -> !isConnected(peer));
    }
    peers.forEach(peer -> radio.setInRange(peer.id(), true));
  }

  void awaitCar() {
    Await.until(
        "the car has both profiles connected",
        Bench.PATIENCE,
        () -> car.devices().stream().anyMatch(device -> device.connectedProfiles().size() == 2));
  }

  @Override
  public void close() throws IOException {
    timer.shutdownNow();
    stacks.close();
  }

  private static boolean isConnected(Adapter peer) {
    return peer.devices().stream().anyMatch(Device::isConnected);
  }

  private void addSensor(String name, Access access) throws IOException {
    Adapter sensor = adapter(name, "gatt");
    Characteristic reading =
        Characteristic.builder(ReadingsCommand.READING).notifying(access).build();
    stacks.publish(sensor, GattService.class, GattService.of(Uuids.of(0xFFF0), reading));
    stacks.publish(sensor, Advertisement.class, () -> AdvertisingData.EMPTY.withName(name));
    timer.scheduleWithFixedDelay(
        () -> reading.send(new byte[READING_BYTES]), 0, READING_MILLIS, TimeUnit.MILLISECONDS);
    sensors.add(sensor);
  }

  /** It never calls back: that is the job of the stack under test. */
  private Adapter adapter(String name, String profiles) throws IOException {
    Adapter adapter =
        stacks.adapter(
            name, "transport=" + radio.serve(name), "profiles=" + profiles, "reconnect=false");
    Await.result(adapter.openPairingWindow(PAIRING_WINDOW));
    return adapter;
  }
}
