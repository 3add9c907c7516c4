package bt.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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

  /** Answers each packet with its number. */
  private final class Counter implements RunningProfile {
    @Kept private final KeptMap<Channel, Line> lines = new KeptMap<>(Line::new);
    @Kept private byte count;

    Counter(ProfileContext context) {
      context.keep("counter", this);
      context.listen(PSM, 672, lines::obtain);
      context.listenFixed(FIXED, lines::obtain);
      context.scheduler().schedule(Duration.ofSeconds(1), () -> heard.add("timer " + count));
    }

    private final class Line implements Channel.Handler {
      private final Channel channel;

      Line(Channel channel) {
        this.channel = channel;
      }

      @Override
      public void received(byte[] packet) {
        channel.send(new byte[] {++count});
      }

      @Override
      public void closed(String reason) {
        heard.add(reason);
      }
    }

    @Override
    public boolean isReadyToHandOver() {
      return ready;
    }

    @Override
    public void retire() {
      heard.add("sent on retiring: " + lines.keySet().iterator().next().send(new byte[1]));
    }
  }

  @Test
  void whatHappensWhileParkedWaitsForTheSuccessor() {
    FakeChannel channel = peer.open(PSM);
    FakeSwap swap = stack.beginSwap(Counter::new);
    channel.receive("00");
    assertThat(channel.takeHex()).isEqualTo("01");
    CompletableFuture<Object> call = first.call(CompletableFuture::new);

    swap.parkAnyway();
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
    assertThat(heard).containsExactly("sent on retiring: false", "gone", "timer 3");
  }

  @Test
  void aFixedChannelIsNotOfferedTwice() {
    FakeChannel channel = peer.openFixed(FIXED);
    stack.swap(Counter::new);
    channel.receive("00");
    assertThat(channel.takeHex()).isEqualTo("01");
    stack.swap(Counter::new);
    assertThat(peer.openFixed(FIXED)).isSameAs(channel);
    channel.receive("00");
    assertThat(channel.takeHex()).isEqualTo("02");
  }

  @Test
  void failsTheTestWhereTheCoreWouldWaitOrReconnect() {
    peer.open(PSM);
    ready = false;
    FakeSwap swap = stack.beginSwap(context -> new RunningProfile() {});
    assertThatThrownBy(swap::park).hasMessageContaining("not ready");
    swap.parkAnyway();
    assertThatThrownBy(swap::finish).hasMessageContaining("is not kept");
  }
}
