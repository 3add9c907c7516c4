package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.profile.ProfileSwaps;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.api.serial.SerialServer;
import bt.itest.harness.Checkout;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkUtil;

/** The real serial port bundle between two adapters, and across its updates. */
class SerialIT extends InFelix {
  private static final int UPDATES = 20;
  private static final int BLOCK = 3001;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<SerialConnection> accepted = new CopyOnWriteArrayList<>();
  private volatile boolean loading = true;
  private Bundle bundle;
  private Node meter;
  private Node reader;

  /** Seeded bytes that flow one way for as long as the load lasts, and are checked as they come. */
  private final class Load {
    final AtomicLong sent = new AtomicLong();
    final AtomicLong checked = new AtomicLong();
    final Future<?> writing;
    final Future<?> reading;

    Load(SerialConnection from, SerialConnection to, int seed) {
      writing =
          threads.submit(
              () -> {
                Random random = new Random(seed);
                while (loading) {
                  from.output().write(block(random));
                  sent.incrementAndGet();
                }
                return null;
              });
      reading =
          threads.submit(
              () -> {
                Random random = new Random(seed);
                byte[] bytes = to.input().readNBytes(BLOCK);
                while (bytes.length > 0) {
                  assertThat(bytes).as("block %d", checked.get()).isEqualTo(block(random));
                  checked.incrementAndGet();
                  bytes = to.input().readNBytes(BLOCK);
                }
                return null;
              });
    }

    /** Waits for that many blocks, and throws what stopped the reader if they do not come. */
    void awaitChecked(long blocks) throws Exception {
      Await.until("bytes flow", () -> checked.get() >= blocks || reading.isDone());
      if (reading.isDone()) {
        reading.get();
      }
      assertThat(checked.get()).isGreaterThanOrEqualTo(blocks);
    }
  }

  @Test
  void aStreamUnderLoadBothWaysLosesNothingAcrossUpdates() throws Exception {
    SerialConnection client = connect();
    SerialConnection server = accepted.get(0);
    List<Load> loads = List.of(new Load(client, server, 1), new Load(server, client, 2));
    try {
      for (int i = 0; i < UPDATES; i++) {
        update();
        // More than the buffers hold, so the new version has carried some.
        for (Load load : loads) {
          load.awaitChecked(load.checked.get() + 40);
        }
      }
      loading = false;
      for (Load load : loads) {
        load.writing.get();
        load.awaitChecked(load.sent.get());
      }
      client.close();
      loads.get(0).reading.get();
    } finally {
      threads.shutdownNow();
    }
    assertThat(loads).allMatch(load -> load.checked.get() == load.sent.get());
    assertThat(accepted).hasSize(1);
  }

  @Test
  void aConnectionFailsWhenNoSuccessorComes() throws Exception {
    SerialConnection client = connect();
    List<ProfileSwaps.Swap> swaps = begin();
    bundle.stop();
    swaps.forEach(swap -> Await.result(swap.apply(Set.of())));
    assertThat(client.isOpen()).isTrue();
    swaps.forEach(swap -> Await.result(swap.end()));

    Await.until("both ends know", () -> !client.isOpen() && !accepted.get(0).isOpen());
    assertThatThrownBy(client.input()::read).hasMessageEndingWith("profile has stopped");
  }

  @Test
  void bothSidesCanConnectAtOnce() throws Exception {
    pair();
    SerialPorts meters = meter.service(SerialPorts.class);
    SerialPorts readers = reader.service(SerialPorts.class);
    List<CompletableFuture<SerialConnection>> calls =
        List.of(meters.connect(reader.address(), 1), readers.connect(meter.address(), 1));
    for (CompletableFuture<SerialConnection> call : calls) {
      try (SerialConnection connection = Await.result(call)) {
        connection.output().write(7);
      }
    }
    Await.until("both are accepted", () -> accepted.size() == 2);
    for (SerialConnection connection : accepted) {
      assertThat(connection.input().readAllBytes()).containsExactly(7);
    }
  }

  private void pair() throws BundleException {
    bundle =
        FrameworkUtil.getBundle(getClass())
            .getBundleContext()
            .installBundle(
                Checkout.ROOT
                    .resolve("itest/target/bundles/bt.profile.spp.jar")
                    .toUri()
                    .toString());
    bundle.start();
    CompletableFuture<Void> first = new CompletableFuture<>();
    CompletableFuture<Void> second = new CompletableFuture<>();
    meter = serving("meter", first);
    reader = serving("reader", second);
    reader.pairWith(meter);
    Await.result(CompletableFuture.allOf(first, second));
  }

  private Node serving(String id, CompletableFuture<Void> listening) {
    Node node = rig.on(id, "profiles=spp");
    node.publish(
        SerialServer.class,
        new SerialServer() {
          @Override
          public String name() {
            return id;
          }

          @Override
          public void accepted(SerialConnection connection) {
            accepted.add(connection);
          }

          @Override
          public void listening(int channel) {
            listening.complete(null);
          }
        });
    return node;
  }

  private SerialConnection connect() throws BundleException {
    pair();
    SerialConnection connection =
        Await.result(
            reader.service(SerialPorts.class).connect(meter.address(), SerialPorts.SERIAL_PORT));
    Await.until("it is accepted", () -> !accepted.isEmpty());
    return connection;
  }

  private List<ProfileSwaps.Swap> begin() {
    return Stream.of(meter, reader)
        .map(node -> Await.result(node.service(ProfileSwaps.class).begin()))
        .toList();
  }

  private void update() throws BundleException {
    Class<?> former = reader.service(SerialPorts.class).getClass();
    List<ProfileSwaps.Swap> swaps = begin();
    bundle.update();
    swaps.forEach(swap -> Await.result(swap.apply(Set.of())));
    swaps.forEach(swap -> Await.result(swap.end()));
    Await.until(
        "the new code runs",
        () -> reader.services(SerialPorts.class).stream().noneMatch(former::isInstance));
  }

  private static byte[] block(Random random) {
    byte[] bytes = new byte[BLOCK];
    random.nextBytes(bytes);
    return bytes;
  }
}
