package bt.core.profile;

import static bt.api.manage.ProfileUpdate.Outcome.HANDED_OVER;
import static bt.api.manage.ProfileUpdate.Outcome.RECONNECTED;
import static bt.api.manage.ProfileUpdate.Outcome.STARTED;
import static bt.core.bench.Bench.PEER;
import static bt.core.profile.ProfileBench.NAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Event;
import bt.api.manage.ProfileUpdate;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.ProfileSwaps;
import bt.api.profile.RunningProfile;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an update does when it cannot hand over, and what it says of that. */
class SwapTest {
  private final Sample old = new Sample();
  private final List<Address> reconnected = new CopyOnWriteArrayList<>();
  private ProfileBench host;
  private ProfileSwaps.Swap swap;

  /** Has none of {@link Sample}'s fields. */
  private class Forgetful implements RunningProfile {
    @Override
    public CompletableFuture<Void> connect(Address device) {
      reconnected.add(device);
      return CompletableFuture.completedFuture(null);
    }
  }

  private final class Retyped extends Forgetful {
    @Kept String served = "";
  }

  private final class Throwing extends Forgetful implements Restorable {
    @Override
    public void restored() {
      throw new IllegalStateException("no licence");
    }
  }

  @BeforeEach
  void start(@TempDir Path home) {
    host = new ProfileBench(home);
  }

  @AfterEach
  void stop() {
    host.stop();
  }

  @Test
  void aHandoverKeepsTheDeviceConnectedAndSaysSo() {
    connectOld();

    assertThat(update(new Sample()))
        .isEqualTo(new ProfileUpdate(NAME, HANDED_OVER, Optional.empty()));
    assertThat(host.bench.peer().snapshot().connectedProfiles()).containsExactly(NAME);
  }

  @Test
  void stateThatDoesNotFitReconnects() {
    assertReconnects(
        keeping(Retyped::new),
        "the state does not fit the new version: sample: served: its type has changed");
  }

  @Test
  void aChannelThatIsLeftOutReconnects() {
    assertReconnects(
        keeping(Forgetful::new), "the new version does not take over a channel to " + PEER);
  }

  @Test
  void aSuccessorThatKeepsNothingReconnects() {
    assertReconnects(
        context -> new Forgetful(), "the new version keeps nothing under the old one's keys");
  }

  @Test
  void aProfileThatNeverSaidThatItIsConnectedIsReconnectedToThePeerOfItsChannel() {
    host.start(SwapTest::withoutHandover);
    host.open(Sample.PSM);

    assertThat(update(context -> new Forgetful()).outcome()).isEqualTo(RECONNECTED);

    host.advance(Restarts.RECONNECT_PAUSE);
    assertThat(reconnected).containsExactly(PEER);
  }

  @Test
  void aReconnectionThatFailsIsAnEvent() {
    connectOld();
    RunningProfile unwelcome =
        new RunningProfile() {
          @Override
          public CompletableFuture<Void> connect(Address device) {
            return CompletableFuture.failedFuture(
                new BluetoothException(Reason.REFUSED, "no room"));
          }
        };
    assertThat(update(context -> unwelcome).outcome()).isEqualTo(RECONNECTED);

    host.advance(Restarts.RECONNECT_PAUSE);

    assertThat(host.bench.events)
        .containsOnlyOnce(
            Event.of("reconnect-failed", PEER)
                .with("profile", NAME)
                .with("reason", "profile sample is not connected to " + PEER + " again: no room"));
  }

  @Test
  void withoutPeersThereIsNothingToNotice() {
    host.start(context -> new Forgetful());
    swap = host.supervisor.beginSwap();
    host.await(swap.requireSeamless(leaving()));

    apply(new Sample());

    assertThat(host.await(swap.updates()))
        .extracting(ProfileUpdate::outcome)
        .containsExactly(STARTED);
  }

  @Test
  void aPowerCycleWouldReconnectAProfileOnlyOnceItHasAChannel() {
    host.start(SwapTest::withoutHandover);
    swap = host.supervisor.beginSwap();
    assertThat(host.await(swap.ifPowerCycled()))
        .extracting(ProfileUpdate::outcome)
        .containsExactly(STARTED);

    host.open(Sample.PSM);

    assertThat(host.await(swap.ifPowerCycled()))
        .extracting(ProfileUpdate::outcome)
        .containsExactly(RECONNECTED);
  }

  @Test
  void aSeamlessUpdateIsRefusedBeforehandIfTheOldVersionHasNoHandover() {
    host.start(SwapTest::withoutHandover);
    Host.Peer peer = host.open(Sample.PSM);
    swap = host.supervisor.beginSwap();

    assertThatThrownBy(() -> host.await(swap.requireSeamless(leaving())))
        .hasMessage("the peers of sample would be reconnected: the old version gave no handover");
    assertThat(peer.isOpen()).isTrue();
  }

  @Test
  void aSeamlessUpdateThatWouldReconnectIsRolledBack() {
    Host.Peer peer = connectOld();
    swap = host.supervisor.beginSwap();
    host.await(swap.requireSeamless(leaving()));

    assertThatThrownBy(() -> apply(keeping(Retyped::new)))
        .hasMessageStartingWith("the peers of sample would be reconnected: the state does not fit");

    assertRollsBack(peer);
  }

  @Test
  void aSuccessorThatThrowsAsItIsRestoredIsRolledBack() {
    host.start(old);
    swap = host.supervisor.beginSwap();

    assertThatThrownBy(() -> apply(keeping(Throwing::new))).hasMessageContaining("no licence");

    assertRollsBack(host.open(Sample.PSM));
  }

  @Test
  void aFieldThatCannotBeKeptFailsTheSuccessorAsItStarts() {
    class Waiting implements RunningProfile {
      @Kept CompletableFuture<Void> answer;
    }
    Host.Peer peer = connectOld();
    swap = host.supervisor.beginSwap();

    assertThatThrownBy(() -> apply(keeping(Waiting::new)))
        .hasMessageContaining("answer: a CompletableFuture cannot be kept");

    peer.send("0a0a");
    assertThat(old.heard).containsExactly("0a0a");
  }

  @Test
  void aSuccessorHoldsNothingOfItsPredecessor() {
    WeakReference<Sample> replaced = startForgotten();

    update(new Sample());

    host.until(
        () -> {
          System.gc();
          return replaced.refersTo(null);
        });
  }

  @Test
  void aTaskThatTheProfileHasGivenItselfRunsBeforeItsStateIsRead() {
    class Busy implements Profile, RunningProfile {
      @Kept volatile boolean done;
      private ProfileContext context;

      @Override
      public RunningProfile start(ProfileContext given) {
        context = given;
        return given.keep("busy", this);
      }

      @Override
      public boolean isReadyToHandOver() {
        if (!done) {
          context.execute(() -> done = true);
        }
        return true;
      }
    }
    host.start(new Busy());
    Busy successor = new Busy();

    update(successor);

    assertThat(successor.done).isTrue();
  }

  @Test
  void twoSuccessorsThatEachWantAFreePlaceGetDifferentOnes() {
    Endpoint any = Endpoint.of("pipe", Bearer.CLASSIC, 1, 9);
    List<Sample> successors = List.of(new Sample(any), new Sample(any));
    ProfileOffer one = host.offer("one", context -> new Forgetful());
    ProfileOffer two = host.offer("two", context -> new Forgetful());
    swap = host.supervisor.beginSwap();
    host.offer("one", successors.get(0));
    host.offer("two", successors.get(1));

    host.await(swap.apply(Set.of(one.bundleId(), two.bundleId())));

    assertThat(successors).extracting(each -> each.place).containsExactlyInAnyOrder(1, 2);
  }

  private WeakReference<Sample> startForgotten() {
    Sample sample = new Sample();
    host.start(sample);
    host.open(Sample.PSM);
    return new WeakReference<>(sample);
  }

  private static RunningProfile withoutHandover(ProfileContext context) {
    context.listen(Endpoint.l2cap(Sample.PSM), channel -> packet -> {});
    return new RunningProfile() {};
  }

  private static Profile keeping(Supplier<RunningProfile> make) {
    return context -> context.keep("sample", make.get());
  }

  private Host.Peer connectOld() {
    host.start(old);
    old.context.execute(() -> old.context.setConnected(PEER, true));
    return host.open(Sample.PSM);
  }

  private void assertReconnects(Profile successor, String reason) {
    Host.Peer peer = connectOld();

    assertThat(update(successor))
        .isEqualTo(new ProfileUpdate(NAME, RECONNECTED, Optional.of(reason)));

    assertThat(peer.isOpen()).isFalse();
    assertThat(host.bench.peer().snapshot().connectedProfiles()).isEmpty();
    host.advance(Restarts.RECONNECT_PAUSE);
    assertThat(reconnected).containsExactly(PEER);
  }

  /** The old offer starts again, here with the same object, and takes its state back. */
  private void assertRollsBack(Host.Peer peer) {
    peer.send("0a0a");
    host.await(swap.apply(Set.of(host.first(NAME).bundleId() + 1)));

    assertThat(peer.take()).containsExactly("01");
    assertThat(peer.isOpen()).isTrue();
  }

  private ProfileUpdate update(Profile successor) {
    swap = host.supervisor.beginSwap();
    ProfileOffer before = host.first(NAME);
    apply(successor);
    ProfileUpdate update = host.await(swap.updates()).get(0);
    host.withdraw(before);
    host.await(swap.end());
    return update;
  }

  private void apply(Profile successor) {
    host.start(successor);
    host.await(swap.apply(leaving()));
  }

  private Set<Long> leaving() {
    return Set.of(host.first(NAME).bundleId());
  }
}
