package bt.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.Watchable;
import bt.api.Watchers;
import bt.api.io.ByteReader;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.sdp.ServiceRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class FakeStackTest {
  private static final int PSM = 0x1001;
  private static final Address ADDRESS = Address.parse("00:11:22:33:44:55");

  private final FakeStack stack = new FakeStack();
  private final FakePeer peer = stack.peer(ADDRESS);
  private final List<String> heard = new ArrayList<>();
  private final FakeProfileContext context = stack.start(scope -> new RunningProfile() {});

  private Channel.Handler echo(Channel channel) {
    heard.add("opened");
    return new Channel.Handler() {
      @Override
      public void received(byte[] packet) {
        ByteReader.bigEndian(packet).u16();
        channel.send(packet);
      }

      @Override
      public void writable() {
        heard.add("writable");
      }

      @Override
      public void closed(String reason) {
        heard.add("closed");
      }
    };
  }

  @Test
  void tellsWhichModeAProfileAskedFor() {
    context.listen(PSM, 672, this::echo);
    context.listenReliable(PSM + 2, 672, this::echo);
    assertThat(peer.open(PSM).isReliable()).isFalse();
    assertThat(peer.open(PSM + 2).isReliable()).isTrue();
    var unused = context.connectReliable(ADDRESS, PSM, 672, this::echo);
    FakeConnect request = peer.takeConnect();
    assertThat(request.isReliable()).isTrue();
    assertThat(request.accept().isReliable()).isTrue();
  }

  @Test
  void countsAMalformedPacketAndRunsOn() {
    context.listen(PSM, 672, this::echo);
    FakeChannel channel = peer.open(PSM);
    channel.receive("01");
    channel.receive("01 02");
    assertThat(channel.takeHex()).isEqualTo("0102");
    assertThat(stack.counter("malformed")).isEqualTo(1);
  }

  @Test
  void callsTheAcceptorBeforeAConnectCompletes() {
    context.connect(ADDRESS, PSM, 672, this::echo).thenRun(() -> heard.add("connected"));
    assertThat(peer.takeConnect().accept(100).mtu()).isEqualTo(100);
    assertThat(heard).containsExactly("opened", "connected");
  }

  @Test
  void aStalledChannelFillsUpAndClosesAfterItsLastPacket() {
    context.listen(PSM, 672, this::echo);
    FakeChannel channel = peer.open(PSM);
    channel.stall();
    while (channel.send(new byte[1])) {
      channel.requestWritable();
    }
    channel.drain(2);
    channel.close();
    stack.settle();
    assertThat(heard).containsExactly("opened", "writable");
    channel.resume();
    assertThat(channel.takeAll()).hasSize(Channel.QUEUE_LIMIT);
    assertThat(heard).endsWith("closed");
  }

  @Test
  void aFixedChannelOpensOnALinkThatIsAlreadyUpAndTakesItDown() {
    peer.connectLe();
    context.listenFixed(4, this::echo);
    FakeChannel channel = peer.openFixed(4);
    stack.run(channel::close);
    assertThat(heard).containsExactly("opened", "closed");
    assertThat(peer.isConnected()).isFalse();
  }

  @Test
  void changesOfAWatchedServiceAreQueuedAndShareACall() {
    Watchers service = new Watchers();
    context.track(Watchable.class, () -> heard.add("changed"));
    stack.addService(Watchable.class, service);
    heard.clear();
    service.changed();
    service.changed();
    assertThat(heard).isEmpty();
    stack.settle();
    assertThat(heard).containsExactly("changed");
  }

  @Test
  void aSharedObjectStopsAfterItsLastUser() {
    Function<ProfileContext, RunningProfile> start =
        scope -> {
          scope.listen(PSM, 672, this::echo);
          return new RunningProfile() {};
        };
    FakeProfileContext second = stack.start(scope -> new RunningProfile() {});
    assertThat(context.shared(RunningProfile.class, start))
        .isSameAs(second.shared(RunningProfile.class, start));
    context.stop();
    assertThat(stack.isListening(PSM)).isTrue();
    second.stop();
    assertThat(stack.isListening(PSM)).isFalse();
  }

  @Test
  void aStoppedScopeLeavesNothingAndIsInert() {
    context.listen(PSM, 672, this::echo);
    context.addRecord(ServiceRecord.of("Echo", Uuids.of(0x1101)));
    context.publish(String.class, "service");
    context.scheduler().schedule(Duration.ofSeconds(1), () -> heard.add("timer"));
    CompletableFuture<Void> request = context.call(CompletableFuture::new);
    FakeChannel channel = peer.open(PSM);
    context.stop();
    context.addServiceClassBits(1 << 21);
    stack.advance(Duration.ofSeconds(1));
    assertThat(heard).containsExactly("opened");
    assertThat(channel.isOpen()).isFalse();
    assertThat(request).isCompletedExceptionally();
    assertThat(stack.records()).isEmpty();
    assertThat(stack.service(String.class)).isEmpty();
    assertThat(stack.serviceClassBits()).isZero();
  }
}
