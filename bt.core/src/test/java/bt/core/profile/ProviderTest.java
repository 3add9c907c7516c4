package bt.core.profile;

import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.failureOf;
import static bt.core.profile.ProfileBench.NAME;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.adapter.Activity;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ProfileStatus;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.ProfileContext;
import bt.api.profile.ProfileSwaps;
import bt.api.protocol.ChannelProvider;
import bt.api.protocol.ChannelRequest;
import bt.api.state.Kept;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A profile on a provided protocol. */
class ProviderTest {
  private static final Endpoint PLACE = Endpoint.of("pipe", Bearer.CLASSIC, 1, 1);
  private static final int PSM = 0x1005;

  /**
   * Joins its one L2CAP channel to whoever listens at place 1. Tells the peer of an end by "ee".
   */
  private static final class Pipe implements ChannelProvider.Running, Channel.Handler {
    @Kept private final Channel.Handler handler = new Upper();
    @Kept private Channel carrier;
    @Kept private Channel upper;

    Pipe(ProfileContext context, ChannelProvider.Listeners listeners) {
      context.keep("pipe", this);
      context.listen(
          Endpoint.l2cap(PSM),
          channel -> {
            carrier = channel;
            listeners.at(1, carrier).ifPresent(this::connect);
            return this;
          });
    }

    @Override
    public void connect(ChannelRequest request) {
      if (carrier == null) {
        request.refuse(new BluetoothException(Reason.REFUSED, "no pipe"));
      } else {
        upper = request.open(carrier, 100, handler);
      }
    }

    @Override
    public void received(byte[] packet) {
      upper.send(packet);
    }

    @Override
    public void closed(String reason) {
      upper.close();
    }

    private final class Upper implements Channel.Handler {
      @Override
      public void received(byte[] packet) {
        carrier.send(packet);
      }

      @Override
      public void failed(BluetoothException cause) {
        carrier.send(Hex.bytes("ee"));
      }
    }
  }

  private ProfileBench host;
  private Sample user = new Sample(PLACE);
  private volatile Pipe pipe;

  @BeforeEach
  void start(@TempDir Path home) {
    host = new ProfileBench(home);
  }

  @AfterEach
  void stop() {
    host.stop();
  }

  @Test
  void aProviderRunsOnlyWhileItHasAUserAndCarriesItsLastWords() {
    provide();
    assertThat(host.supervisor.running()).isEmpty();
    host.start(user);
    assertThat(host.supervisor.running())
        .extracting(ProfileRun::name)
        .containsExactly(NAME, "pipe");
    assertThat(host.statuses).extracting(ProfileStatus::name).containsExactly(NAME);
    Host.Peer peer = host.open(PSM);

    host.withdraw(host.first(NAME));

    assertThat(peer.take()).containsExactly("ee");
    assertThat(host.supervisor.running()).isEmpty();
  }

  @Test
  void aChannelIsCountedAndLivesThroughAnUpdateOfEitherSide() {
    Host.Peer peer = open();
    peer.send("0a0a");

    user = new Sample(PLACE);
    host.update(user, () -> peer.send("0b0b"));
    ProfileSwaps.Swap swap = host.supervisor.beginSwap();
    host.withdraw(host.first("pipe"));
    peer.send("0c0c");
    user.context.execute(() -> user.channel().send(Hex.bytes("77")));
    provide();
    host.await(swap.apply(Set.of()));
    host.await(swap.end());
    peer.close();

    assertThat(peer.take()).containsExactly("01", "02", "77", "03");
    assertThat(user.heard).containsExactly("0b0b", "0c0c", "closed by the device");
    assertThat(host.traffic.snapshot()).containsEntry(NAME, new Activity.Traffic(4, 6));
  }

  @Test
  void anUpdateThatReconnectsTheProviderSaysSoOfItsUsersToo() {
    open();
    ProfileSwaps.Swap swap = host.supervisor.beginSwap();
    long old = host.first("pipe").bundleId();

    host.offerProtocol("pipe", (context, listeners) -> request -> {});
    host.await(swap.apply(Set.of(old)));

    assertThat(host.await(swap.updates()))
        .extracting(update -> update.name() + " " + update.outcome())
        .containsExactly("pipe RECONNECTED", "sample RECONNECTED");
    assertThat(user.heard).containsExactly("failed: the profile was updated");
  }

  @Test
  void whatTheOtherEndHasNotTakenCountsAsQueued() {
    Host.Peer peer = open();
    user.context.execute(() -> user.channel().setPaused(true));
    peer.send("0a0a");
    peer.send("0b0b");
    assertThat(pipe.upper.queued()).isEqualTo(2);

    user.context.execute(() -> user.channel().setPaused(false));
    host.settle();

    assertThat(pipe.upper.queued()).isZero();
  }

  @Test
  void theEndOfTheProviderIsAFailureAndShowsInTheUsersStatus() {
    open();

    host.withdraw(host.first("pipe"));

    assertThat(user.heard).containsExactly("failed: the profile pipe has stopped");
    String lack = "no bundle provides pipe; install bt.protocol.pipe";
    assertThat(host.statuses.get(0).reason()).contains(lack);
    assertThat(failureOf(connect()))
        .hasMessageEndingWith(lack)
        .extracting(cause -> ((BluetoothException) cause).reason())
        .isEqualTo(Reason.UNSUPPORTED);
  }

  @Test
  void aProfileConnectsOrHearsTheRefusal() {
    provide();
    user = new Sample();
    host.start(user);
    assertThat(failureOf(connect()))
        .hasMessage("cannot open PIPE channel 1 on " + PEER + ": no pipe");
    Host.Peer peer = host.open(PSM);

    assertThat(connect().join().mtu()).isEqualTo(100);

    peer.send("0a0a");
    assertThat(peer.take()).containsExactly("01");
  }

  @Test
  void aLinkBelowTheListenersSecurityGetsNoChannel() {
    user = new Sample(PLACE.security(SecurityLevel.AUTHENTICATED));

    open();

    assertThat(user.served).isEmpty();
  }

  @Test
  void policyClosesTheUsersChannelAndRefusesAnother() {
    open();

    host.bench.peer().setPolicy(NAME, ConnectionPolicy.FORBIDDEN);
    host.supervisor.running().get(0).closeForbiddenChannels(PEER);

    assertThat(failureOf(connect())).hasMessageEndingWith("policy forbids sample");
    assertThat(user.heard).containsExactly("failed: the device's connection policy forbids sample");
    assertThat(host.supervisor.running().get(1).refusal(PEER)).isPresent();
  }

  private void provide() {
    host.offerProtocol("pipe", (context, listeners) -> pipe = new Pipe(context, listeners));
  }

  private Host.Peer open() {
    provide();
    host.start(user);
    return host.open(PSM);
  }

  private CompletableFuture<Channel> connect() {
    CompletableFuture<Channel> result =
        user.context.call(() -> user.context.connect(PEER, PLACE, user.served::obtain));
    host.until(result::isDone);
    host.settle();
    return result;
  }
}
