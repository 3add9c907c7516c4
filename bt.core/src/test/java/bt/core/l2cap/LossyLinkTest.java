package bt.core.l2cap;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.SecurityLevel;
import bt.api.profile.Channel;
import bt.core.bench.Bench;
import bt.core.bench.Taker;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two stacks send to each other at once, over a link that loses frames. */
class LossyLinkTest {
  private static final int SIGNALS = 1;
  private static final int CHANNEL = 0x40;
  private static final int PACKETS = 300;
  private static final int MTU = 3000;
  private static final double LOSS = 0.1;

  private static final class Side {
    final Bench bench;
    final Taker taker = new Taker();
    final L2cap.Service service =
        new L2cap.Service(0x1B, MTU, SecurityLevel.ENCRYPTED, true, taker);
    final List<String> sent = new ArrayList<>();
    int acknowledged;
    int consumed;
    int frames;
    int lost;
    boolean wasBusy;

    Side(Path home) {
      bench = new Bench(home);
      bench.acceptEncryptedLink();
    }

    /** Sends in bursts, and reads in fits and starts. */
    void work(Random random) {
      for (int burst = random.nextInt(8);
          burst > 0 && sent.size() < Math.min(PACKETS, acknowledged + Channel.QUEUE_LIMIT);
          burst--) {
        byte[] packet = new byte[random.nextInt(random.nextInt(4) == 0 ? MTU + 1 : 20)];
        random.nextBytes(packet);
        sent.add(Hex.of(packet));
        taker.channel.send(
            packet,
            random.nextBoolean() ? Channel.Priority.MEDIA : Channel.Priority.CONTROL,
            () -> acknowledged++);
      }
      wasBusy |= taker.packets.size() - consumed >= Retransmission.BUSY_AT;
      if (random.nextInt(10) == 0) {
        for (; consumed < taker.packets.size(); consumed++) {
          taker.channel.consumed();
        }
      }
      bench.advance(Duration.ofMillis(100));
    }

    void carryTo(Side other, Random random) {
      bench.frames(SIGNALS).forEach(signal -> other.bench.frame(SIGNALS, signal));
      for (String frame : bench.frames(CHANNEL)) {
        frames++;
        if (random.nextDouble() < LOSS) {
          lost++;
        } else {
          other.bench.frame(CHANNEL, frame);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void everythingArrivesInOrderWithATenthOfTheFramesDropped(int seed, @TempDir Path homes) {
    Random random = new Random(seed);
    Side left = new Side(homes.resolve("left"));
    Side right = new Side(homes.resolve("right"));
    right.bench.l2cap.listen(right.service);
    var opened = left.bench.l2cap.connect(Bench.PEER, left.service);
    for (int step = 0;
        step < 10_000 && left.acknowledged + right.acknowledged < 2 * PACKETS;
        step++) {
      left.carryTo(right, random);
      right.carryTo(left, random);
      if (opened.isDone() && right.taker.channel != null) {
        left.work(random);
        right.work(random);
      }
    }
    assertThat(right.taker.packets).hasSize(PACKETS).isEqualTo(left.sent);
    assertThat(left.taker.packets).hasSize(PACKETS).isEqualTo(right.sent);
    for (Side side : List.of(left, right)) {
      assertThat(side.acknowledged).isEqualTo(PACKETS);
      assertThat(side.taker.closedBecause).isNull();
      assertThat(side.wasBusy).isTrue();
      assertThat((double) side.lost / side.frames).isBetween(0.07, 0.13);
      assertThat(side.bench.counters.snapshot())
          .containsKeys("l2cap.retransmitted", "l2cap.polled");
    }
  }
}
