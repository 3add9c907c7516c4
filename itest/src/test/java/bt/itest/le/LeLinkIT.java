package bt.itest.le;

import static bt.api.SecurityLevel.OPEN;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import bt.api.Address;
import bt.api.gatt.Access;
import bt.api.le.LeLinks;
import bt.api.profile.Channel;
import bt.itest.harness.Client;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tuning a link, and credit based channels on it. */
class LeLinkIT extends OnLe {
  private static final int PSM = 0x80;
  private static final int MTU = 2000;

  private Node central;
  private Sensor peripheral;

  @BeforeEach
  void connect() {
    central = rig.on("central", "profiles=gatt,client");
    peripheral = new Sensor(rig.on("peripheral", "profiles=gatt,client"), Access.OPEN);

    new Readings(central, peripheral.address()).awaitSubscribed(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eitherRoleChangesTimingAndPhy(boolean centralAsks) {
    Node asking = centralAsks ? central : peripheral.node;
    Node other = centralAsks ? peripheral.node : central;
    LeLinks links = asking.service(LeLinks.class);
    Duration interval = Duration.ofMillis(250);
    Duration timeout = Duration.ofSeconds(8);

    Await.result(links.requestTiming(other.address(), interval, interval, 3, timeout));
    LeLinks.Status settled = Await.result(links.requestPhy(other.address(), LeLinks.Phy.LE_2M));

    Await.until("the other end knows", () -> status(other, asking).phy() == LeLinks.Phy.LE_2M);
    assertThat(List.of(settled, status(other, asking)))
        .extracting(
            LeLinks.Status::interval,
            LeLinks.Status::latency,
            LeLinks.Status::supervisionTimeout,
            LeLinks.Status::phy)
        .containsOnly(tuple(interval, 3, timeout, LeLinks.Phy.LE_2M));
    assertThat(read(central, peripheral.address())).isZero();
  }

  @Test
  void bothEndsSendTheLongestPackets() {
    Await.until(
        "the central sends 251", () -> status(central, peripheral.node).dataLength() == 251);
    Await.until("so does the other", () -> status(peripheral.node, central).dataLength() == 251);
  }

  @Test
  void aChannelCarriesDataIntactToASlowReader() {
    Random random = new Random(1);
    List<byte[]> packets = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      packets.add(new byte[i == 0 ? MTU : 1 + random.nextInt(MTU)]);
      random.nextBytes(packets.get(i));
    }
    BlockingQueue<byte[]> reader = new SynchronousQueue<>();
    Channel.Handler handOver =
        packet -> Await.until("the reader takes a packet", () -> reader.offer(packet));
    peripheral
        .node
        .service(Client.class)
        .call(profile -> completedFuture(profile.listenLe(PSM, MTU, OPEN, channel -> handOver)));
    Queue<byte[]> unsent = new LinkedBlockingQueue<>(packets);
    Address address = peripheral.address();

    central
        .service(Client.class)
        .call(
            profile ->
                profile.connectLe(address, PSM, MTU, OPEN, channel -> new Pump(channel, unsent)));

    for (int taken = 0; taken < packets.size(); taken++) {
      if (taken % 100 == 0) {
        // The link is free for others, and all that had credit has arrived by their answer.
        assertThat(read(central, address)).isZero();
        assertThat(packets.size() - unsent.size() - taken)
            .as("packets that are ahead of the reader")
            .isLessThan(2 * Channel.QUEUE_LIMIT);
      }
      assertThat(take(reader)).as("packet %d", taken).isEqualTo(packets.get(taken));
    }
  }

  private static LeLinks.Status status(Node at, Node other) {
    return Await.result(at.service(LeLinks.class).status(other.address()));
  }

  private static byte[] take(BlockingQueue<byte[]> reader) {
    try {
      return reader.poll(30, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Sends packets as fast as the channel takes them. */
  private record Pump(Channel channel, Queue<byte[]> unsent) implements Channel.Handler {
    Pump {
      channel.requestWritable();
    }

    @Override
    public void writable() {
      while (!unsent.isEmpty() && channel.send(unsent.element())) {
        unsent.remove();
      }
      if (!unsent.isEmpty()) {
        channel.requestWritable();
      }
    }

    @Override
    public void received(byte[] packet) {}
  }
}
