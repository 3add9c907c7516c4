package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattClient;
import bt.api.gatt.GattService;
import bt.api.gatt.GattSubscription;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.api.profile.ProfileSwaps;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.BundleException;

/** The real GATT bundle is updated under a sensor and its gateway at once. */
class GattSwapIT extends InFelix {
  private static final UUID READING = Uuids.of(0x2A37);
  private static final int UPDATES = Integer.getInteger("bt.updates", 5);

  private final List<Integer> received = Collections.synchronizedList(new ArrayList<>());
  private final List<String> news = new CopyOnWriteArrayList<>();
  private Node sensor;
  private Node gateway;

  private class Subscription implements GattSubscription {
    @Override
    public Address device() {
      return sensor.address();
    }

    @Override
    public UUID characteristic() {
      return READING;
    }

    @Override
    public void received(byte[] value) {
      received.add(ByteBuffer.wrap(value).getInt());
    }

    @Override
    public void subscribed() {
      news.add("the gateway has subscribed");
    }

    @Override
    public void interrupted(BluetoothException cause) {
      news.add(cause.getMessage());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSubscriberLosesNothingAcrossUpdates(boolean indicates) throws Exception {
    Characteristic reading = connect(indicates);
    AtomicBoolean updating = new AtomicBoolean(true);
    CompletableFuture<Integer> sent =
        CompletableFuture.supplyAsync(
            () -> {
              int count = 0;
              while (updating.get()) {
                Await.result(reading.send(ByteBuffer.allocate(4).putInt(count++).array()));
              }
              return count;
            });
    try {
      for (int i = 0; i < UPDATES; i++) {
        int before = received.size();
        update();
        Await.until("values flow", () -> received.size() > before + 100);
      }
    } finally {
      updating.set(false);
    }

    int count = Await.result(sent);
    Await.until("the last value arrives", () -> received.contains(count - 1));
    assertThat(received).isEqualTo(IntStream.range(0, count).boxed().toList());
    assertThat(news).containsExactlyInAnyOrder("the gateway has subscribed", "subscriber true");
  }

  @Test
  void aListenerThatBlocksHoldsUpNoOtherAndKeepsItsOrderAcrossAnUpdate() throws Exception {
    Characteristic reading = connect(false);
    CompletableFuture<Void> release = new CompletableFuture<>();
    List<Integer> late = new CopyOnWriteArrayList<>();
    gateway.publish(
        GattSubscription.class,
        new Subscription() {
          @Override
          public void received(byte[] value) {
            // By then it has proved quick.
            if (late.size() == 50) {
              release.join();
            }
            late.add(ByteBuffer.wrap(value).getInt());
          }
        });
    Await.until("both have subscribed", () -> news.size() == 3);
    try {
      send(reading, 0, 100);
      update();
      send(reading, 100, 200);
      assertThat(late).hasSize(50);
    } finally {
      release.complete(null);
    }

    Await.until("it catches up", () -> late.size() == 200);
    assertThat(late).isEqualTo(IntStream.range(0, 200).boxed().toList());
  }

  @Test
  void theSuccessorEndsAnInheritedLinkOnRequest() throws Exception {
    connect(false);
    update();

    Await.result(sensor.adapter().disconnect(gateway.address(), "gatt"));

    Await.until("the service hears of it", () -> news.contains("subscriber false"));
    Await.until(
        "the subscription makes a new link",
        () -> Collections.frequency(news, "the gateway has subscribed") == 2);
  }

  @Test
  void noValueWaitsForASuccessorThatNeverComes() throws Exception {
    Characteristic reading = connect(false);
    List<ProfileSwaps.Swap> swaps = begin();
    rig.bundle("bt.profile.gatt").stop();
    swaps.forEach(swap -> Await.result(swap.apply(Set.of())));
    CompletableFuture<Void> sent = reading.send(new byte[4]);
    swaps.forEach(swap -> Await.result(swap.end()));

    Await.until("the value is given up", sent::isDone);
    Await.until("the link ends", () -> !gateway.isLinkedTo(sensor));
  }

  private Characteristic connect(boolean indicates) {
    sensor = rig.on("sensor,le-only", "profiles=gatt");
    gateway = rig.on("gateway", "profiles=gatt");
    Characteristic.Builder builder =
        Characteristic.builder(READING)
            .onSubscription((device, subscribed) -> news.add("subscriber " + subscribed));
    Characteristic reading =
        (indicates ? builder.indicating(Access.OPEN) : builder.notifying(Access.OPEN)).build();
    sensor.publish(GattService.class, GattService.of(Uuids.of(0x180D), reading));
    sensor.publish(Advertisement.class, () -> AdvertisingData.EMPTY);
    gateway.publish(GattSubscription.class, new Subscription());
    Await.until("both ends know of the subscription", () -> news.size() == 2);
    return reading;
  }

  private void send(Characteristic reading, int from, int to) {
    for (int i = from; i < to; i++) {
      Await.result(reading.send(ByteBuffer.allocate(4).putInt(i).array()));
    }
    Await.until("the values arrive", () -> received.size() == to);
  }

  private List<ProfileSwaps.Swap> begin() {
    return Stream.of(sensor, gateway)
        .map(node -> Await.result(node.service(ProfileSwaps.class).begin()))
        .toList();
  }

  private void update() throws BundleException {
    Class<?> former = gateway.service(GattClient.class).getClass();
    List<ProfileSwaps.Swap> swaps = begin();
    rig.bundle("bt.profile.gatt").update();
    swaps.forEach(swap -> Await.result(swap.apply(Set.of())));
    swaps.forEach(swap -> Await.result(swap.end()));
    Await.until(
        "the new code runs",
        () -> gateway.services(GattClient.class).stream().noneMatch(former::isInstance));
  }
}
