package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Activity.Traffic;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ProfileStatus;
import bt.api.manage.ProfileUpdate;
import bt.api.manage.ProfileUpdate.Outcome;
import bt.api.profile.ProfileSwaps;
import bt.api.protocol.ChannelProvider;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.api.serial.SerialServer;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.io.IOException;
import java.util.List;
import java.util.Map;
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
import org.osgi.framework.BundleException;

/** The serial port profile and RFCOMM between two adapters, and across their updates. */
class SerialIT extends InFelix {
  private static final int UPDATES = 20;
  private static final int BLOCK = 3001;
  private static final String SPP = "bt.profile.spp";
  private static final String RFCOMM = "bt.protocol.rfcomm";

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<SerialConnection> accepted = new CopyOnWriteArrayList<>();
  private volatile boolean loading = true;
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
        update(i % 2 == 0 ? SPP : RFCOMM);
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
    rig.bundle(SPP).stop();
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

  @Test
  void profilesOnOneSessionAreCountedForbiddenAndStoppedEachByItself() throws Exception {
    SerialConnection serial = connect();
    rig.installSample("counting");
    meter.set("profiles=spp,counting");
    meter.awaitProfile("counting", ProfileStatus.State.RUNNING);
    SerialConnection counting = Await.result(call(2));
    assertCounts(counting, 0);
    serial.output().write(new byte[5]);
    assertThat(accepted.get(0).input().readNBytes(5)).hasSize(5);
    assertThat(Await.result(meter.service(AdapterManager.class).activity()).traffic())
        .containsEntry("spp", new Traffic(0, 5))
        .containsEntry("counting", new Traffic(1, 1));

    Await.result(meter.adapter().setPolicy(reader.address(), "spp", ConnectionPolicy.FORBIDDEN));
    assertThatThrownBy(serial.input()::read).hasMessageEndingWith("the device has dropped it");
    assertFails(call(1), Reason.REFUSED, "nothing listens there, or it is in use");
    assertCounts(counting, 1);

    Await.result(meter.adapter().setPolicy(reader.address(), "spp", ConnectionPolicy.ALLOWED));
    SerialConnection again = Await.result(call(1));
    rig.removeSample("counting");
    assertThatThrownBy(counting.input()::read).hasMessageEndingWith("the device has dropped it");
    again.output().write(7);
    Await.until("it is accepted", () -> accepted.size() == 2);
    assertThat(accepted.get(1).input().read()).isEqualTo(7);
  }

  @Test
  void aProviderThatIsGoneOrHasFailedIsNamed() throws Exception {
    SerialConnection client = connect();
    rig.bundle(RFCOMM).uninstall();
    assertThatThrownBy(client.input()::read).isInstanceOf(IOException.class);
    assertFails(call(1), Reason.UNSUPPORTED, "no bundle provides rfcomm; install " + RFCOMM);

    rig.publish(
        ChannelProvider.class,
        (context, listeners) -> {
          throw new IllegalStateException("out of order");
        },
        Map.of("bt.protocol.name", "rfcomm", "bt.protocol.bearer", "CLASSIC"));
    Await.until(
        "the profile's status names the fault",
        () ->
            reader
                .profile("spp")
                .flatMap(ProfileStatus::reason)
                .orElse("")
                .contains("rfcomm has failed"));
    assertFails(call(1), Reason.NOT_READY, "out of order");
  }

  @Test
  void aServerThatBlocksStallsNoOther() throws Exception {
    pair();
    CompletableFuture<Void> listening = new CompletableFuture<>();
    CompletableFuture<Void> release = new CompletableFuture<>();
    meter.publish(
        SerialServer.class,
        new SerialServer() {
          @Override
          public String name() {
            return "Stuck";
          }

          @Override
          public void accepted(SerialConnection connection) {}

          @Override
          public void listening(int channel) {
            listening.complete(null);
            release.join();
          }
        });
    try {
      Await.result(listening);
      Await.result(call(1)).output().write(7);
      Await.until("it is accepted", () -> !accepted.isEmpty());
      assertThat(accepted.get(0).input().read()).isEqualTo(7);
    } finally {
      release.complete(null);
    }
  }

  private void pair() throws BundleException {
    rig.installBundle(RFCOMM);
    rig.installBundle(SPP);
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

  private void update(String name) throws BundleException {
    List<ProfileSwaps.Swap> swaps = begin();
    rig.bundle(name).update();
    swaps.forEach(swap -> Await.result(swap.apply(Set.of())));
    for (ProfileSwaps.Swap swap : swaps) {
      assertThat(Await.result(swap.updates()))
          .extracting(ProfileUpdate::name, ProfileUpdate::outcome)
          .containsExactly(tuple(name.equals(SPP) ? "spp" : "rfcomm", Outcome.HANDED_OVER));
      Await.result(swap.end());
    }
  }

  private CompletableFuture<SerialConnection> call(int channel) {
    return reader.service(SerialPorts.class).connect(meter.address(), channel);
  }

  private static void assertFails(CompletableFuture<?> call, Reason reason, String ending) {
    assertThatThrownBy(() -> Await.result(call))
        .hasMessageEndingWith(ending)
        .isInstanceOfSatisfying(
            BluetoothException.class, failure -> assertThat(failure.reason()).isEqualTo(reason));
  }

  /** The counting profile adds each byte's position. */
  private static void assertCounts(SerialConnection counting, int position) throws IOException {
    counting.output().write(0x40);
    assertThat(counting.input().read()).isEqualTo(0x40 + position);
  }

  private static byte[] block(Random random) {
    byte[] bytes = new byte[BLOCK];
    random.nextBytes(bytes);
    return bytes;
  }
}
