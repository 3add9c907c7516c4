package bt.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FakeSwapTest {
  private static final int PSM = 0x1001;
  private static final int FIXED = 4;

  private final FakeStack stack = new FakeStack();
  private final FakePeer peer = stack.peer(Address.parse("00:11:22:33:44:55"));
  private final List<String> heard = new ArrayList<>();
  private final FakeProfileContext first = stack.start(Counter::new);
  private boolean ready = true;

  /** Answers each packet with its number, and hands over only its first channel. */
  private final class Counter implements RunningProfile {
    private final List<Channel> channels = new ArrayList<>();
    private byte count;

    Counter(ProfileContext context) {
      context.listen(PSM, 672, this::opened);
      context.listenFixed(FIXED, this::opened);
      context.scheduler().schedule(Duration.ofSeconds(1), () -> heard.add("timer " + count));
    }

    private Channel.Handler opened(Channel channel) {
      channels.add(channel);
      return new Channel.Handler() {
        @Override
        public void received(byte[] packet) {
          channel.send(new byte[] {++count});
        }

        @Override
        public void closed(String reason) {
          heard.add(reason);
        }
      };
    }

    @Override
    public boolean isReadyToHandOver() {
      return ready;
    }

    @Override
    public Optional<Handover> handOver() {
      return Optional.of(new Handover(1, new byte[] {count}, channels.subList(0, 1)));
    }

    @Override
    public void retire() {
      heard.add("sent on retiring: " + channels.get(0).send(new byte[1]));
    }

    @Override
    public boolean readsHandover(int version) {
      return version == 1;
    }

    @Override
    public void takeOver(Inheritance inheritance) {
      count = inheritance.state()[0];
      inheritance.adopt(0, this::opened);
    }
  }

  @Test
  void whatHappensWhileParkedWaitsForTheSuccessor() {
    FakeChannel channel = peer.open(PSM);
    FakeChannel forgotten = peer.open(PSM);
    FakeSwap swap = stack.beginSwap(Counter::new);
    channel.receive("00");
    assertThat(channel.takeHex()).isEqualTo("01");
    CompletableFuture<Object> call = first.call(CompletableFuture::new);

    swap.park();
    channel.receive("00");
    FakeChannel late = peer.open(PSM);
    late.receive("00");
    late.closeFromPeer("gone");
    stack.advance(Duration.ofSeconds(2));
    assertThat(channel.hasSent()).isFalse();
    assertThat(call).isCompletedExceptionally();
    assertThat(heard).containsExactly("sent on retiring: false");

    swap.finish();
    assertThat(channel.takeHex()).isEqualTo("02");
    assertThat(forgotten.isOpen()).isFalse();
    assertThat(heard).containsExactly("sent on retiring: false", "gone", "timer 3");
  }

  @Test
  void aFixedChannelIsNotOfferedTwiceAndASampleCanReplaceTheState() {
    FakeChannel channel = peer.openFixed(FIXED);
    stack.swap(Counter::new);
    stack.beginSwap(Counter::new).park().replaceState(0, 1, Hex.bytes("41")).finish();
    assertThat(peer.openFixed(FIXED)).isSameAs(channel);
    channel.receive("00");
    assertThat(channel.takeHex()).isEqualTo("42");
  }

  @Test
  void failsTheTestWhereTheCoreWouldWaitOrReconnect() {
    peer.open(PSM);
    ready = false;
    FakeSwap swap = stack.beginSwap(Counter::new);
    assertThatThrownBy(swap::park).hasMessageContaining("not ready");
    swap.parkAnyway().replaceState(0, 2, new byte[0]);
    assertThatThrownBy(swap::finish).hasMessageContaining("does not read version 2");
  }
}
