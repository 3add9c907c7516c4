package bt.itest.le;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** An adapter that advertises, notifies numbered readings, and takes numbered orders. */
final class Sensor {
  static final UUID SERVICE = Uuids.of(0xFFF0);
  static final UUID READING = Uuids.of(0xFFF1);
  static final UUID ORDER = Uuids.of(0xFFF2);

  final Node node;
  final Beacon beacon;
  private final List<Integer> orders = new CopyOnWriteArrayList<>();
  private final AtomicInteger sent = new AtomicInteger();
  private final Characteristic reading;
  private volatile boolean subscribed;

  /** The access guards the reading. */
  Sensor(Node node, Access access) {
    this.node = node;
    reading =
        Characteristic.builder(READING)
            .readable(access, () -> encode(sent.get()))
            .notifying(access)
            .onSubscription((device, now) -> subscribed = now)
            .build();
    Characteristic order =
        Characteristic.builder(ORDER)
            .writable(Access.OPEN, value -> orders.add(decode(value)))
            .withoutResponse()
            .build();
    node.publish(GattService.class, GattService.of(SERVICE, reading, order));
    beacon = Beacon.named(node, node.adapter().id());
  }

  static byte[] encode(int number) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
  }

  static int decode(byte[] value) {
    return ByteBuffer.wrap(value).getInt();
  }

  static List<Integer> numbersTo(int last) {
    return IntStream.rangeClosed(1, last).boxed().toList();
  }

  Address address() {
    return beacon.address();
  }

  /** Notifies the next numbers, counting from 1, as fast as the stack takes them. */
  CompletableFuture<Void> send(int count) {
    CompletableFuture<Void> all = completedFuture(null);
    for (int i = 0; i < count; i++) {
      all = all.thenCompose(unused -> reading.send(encode(sent.incrementAndGet())));
    }
    return all;
  }

  List<Integer> orders() {
    return List.copyOf(orders);
  }

  void awaitSubscriber() {
    Await.until("the sensor has a subscriber", () -> subscribed);
  }
}
