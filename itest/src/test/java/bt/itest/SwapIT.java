package bt.itest;

import static bt.api.adapter.ProfileStatus.State.FAILED;
import static bt.api.adapter.ProfileStatus.State.RUNNING;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Registration;
import bt.api.Uuids;
import bt.api.adapter.ProfileStatus;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.ProfileSwaps;
import bt.api.profile.RunningProfile;
import bt.api.sdp.ServiceRecord;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The core's side of an update, with a profile that numbers the packets that it answers. */
class SwapIT extends InFelix {
  private static final int PSM = 0x1007;
  private static final UUID SERVICE = Uuids.of(0xFFF0);

  private enum Flaw {
    NONE,
    THROWS_AT_START,
    THROWS_AT_TAKEOVER,
    GIVES_NOTHING,
    READS_NOTHING
  }

  private final List<String> calls = new CopyOnWriteArrayList<>();
  private Node node;
  private Node peer;
  private Client client;
  private Client.Conversation talk;
  private Registration offer;
  private int rank;

  private final class Counter implements RunningProfile {
    private final ProfileContext context;
    private final String version;
    private final Flaw flaw;
    private final List<Channel> channels = new ArrayList<>();
    private int count;

    Counter(ProfileContext context, String version, Flaw flaw) {
      this.context = context;
      this.version = version;
      this.flaw = flaw;
      context.listen(PSM, 672, this::opened);
      context.addRecord(ServiceRecord.of("Counter", SERVICE).withL2cap(PSM));
      if (flaw == Flaw.THROWS_AT_START) {
        throw new IllegalStateException("a bad start");
      }
    }

    private Channel.Handler opened(Channel channel) {
      channels.add(channel);
      context.setConnected(channel.peer(), true);
      return packet ->
          channel.send((version + " " + ++count + " " + new String(packet, UTF_8)).getBytes(UTF_8));
    }

    @Override
    public Optional<Handover> handOver() {
      return flaw == Flaw.GIVES_NOTHING
          ? Optional.empty()
          : Optional.of(new Handover(1, ByteWriter.bigEndian().u16(count).toArray(), channels));
    }

    @Override
    public boolean readsHandover(int format) {
      return flaw != Flaw.READS_NOTHING;
    }

    @Override
    public void takeOver(Inheritance inheritance) {
      count = ByteReader.bigEndian(inheritance.state()).u16();
      Channel channel = inheritance.adopt(0, this::opened);
      if (flaw == Flaw.THROWS_AT_TAKEOVER) {
        channel.send("this must never leave".getBytes(UTF_8));
        throw new IllegalStateException("a bad takeover");
      }
    }

    @Override
    public CompletableFuture<Void> connect(Address device) {
      calls.add(version + " connects " + device);
      return completedFuture(null);
    }

    @Override
    public void retire() {
      calls.add(version + " retires");
    }

    @Override
    public void stop() {
      calls.add(version + " stops");
    }
  }

  private void connect(Flaw flaw) {
    offer = offer("old", flaw);
    node = rig.on("device", "profiles=counter");
    peer = rig.on("peer", "profiles=client");
    peer.pairWith(node);
    client = peer.service(Client.class);
    talk = client.connect(node, PSM);
    assertThat(talk.ask("a")).isEqualTo("old 1 a");
  }

  @Test
  void aSuccessorCarriesOnWithTheChannelAndTheRecordsHandle() {
    connect(Flaw.NONE);
    List<ServiceRecord> before = records();
    int changes = node.heard().events("device").size() + node.heard().events("profile").size();

    ProfileSwaps.Swap swap = begin();
    offer("new", Flaw.NONE);
    assertThat(talk.ask("b")).isEqualTo("old 2 b");
    Await.result(swap.apply(Set.of()));
    offer.close();
    Await.result(swap.end());

    assertThat(talk.ask("c")).isEqualTo("new 3 c");
    assertThat(records()).isEqualTo(before);
    assertThat(calls).containsExactly("old retires");
    assertThat(node.profilesConnectedTo(peer)).containsExactly("counter");
    assertThat(node.heard().events("device").size() + node.heard().events("profile").size())
        .isEqualTo(changes);
  }

  @Test
  void whatArrivesWhileTheProfileIsParkedWaitsForItsSuccessor() {
    connect(Flaw.NONE);
    ProfileSwaps.Swap swap = begin();
    offer.close();
    talk.say("b");
    Client.Conversation late = client.connect(node, PSM);
    assertThat(node.profiles(RUNNING)).containsExactly("counter");

    offer("new", Flaw.NONE);
    Await.result(swap.apply(Set.of()));
    Await.result(swap.end());

    assertThat(talk.ask("c")).isEqualTo("new 2 b");
    assertThat(late.ask("d")).isEqualTo("new 4 d");
  }

  @ParameterizedTest
  @CsvSource({"THROWS_AT_START, a bad start", "THROWS_AT_TAKEOVER, a bad takeover"})
  void aSuccessorThatThrowsIsRolledBackUnseen(String flaw, String reason) {
    connect(Flaw.NONE);
    ProfileSwaps.Swap swap = begin();
    Registration bad = offer("bad", Flaw.valueOf(flaw));
    assertThatThrownBy(() -> Await.result(swap.apply(Set.of()))).hasMessageContaining(reason);
    bad.close();
    Await.result(swap.apply(Set.of()));
    Await.result(swap.end());

    assertThat(talk.ask("b")).isEqualTo("old 2 b");
    assertThat(calls).noneMatch(call -> call.endsWith("stops"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void withoutAHandoverThatCanBeReadTheChannelIsClosedAndTheDeviceConnectedAgain(boolean given) {
    connect(given ? Flaw.NONE : Flaw.GIVES_NOTHING);
    ProfileSwaps.Swap swap = begin();
    offer("new", given ? Flaw.READS_NOTHING : Flaw.NONE);
    Await.result(swap.apply(Set.of()));
    offer.close();
    Await.result(swap.end());

    talk.awaitClosed();
    Await.until("the successor connects", () -> calls.contains("new connects " + peer.address()));
    assertThat(client.connect(node, PSM).ask("b")).isEqualTo("new 1 b");
  }

  @Test
  void whatNobodyTakesOverIsClosedWhenTheSwapEnds() {
    connect(Flaw.NONE);
    ProfileSwaps.Swap swap = begin();
    assertThatThrownBy(this::begin).hasMessage("another update is under way");
    offer.close();
    Await.result(swap.end());

    talk.awaitClosed();
    node.awaitProfile("counter", ProfileStatus.State.MISSING);
    assertThat(records()).isEmpty();
  }

  @Test
  void theAdapterCanTurnOffInTheMiddleOfASwap() {
    connect(Flaw.NONE);
    ProfileSwaps.Swap swap = begin();
    offer.close();
    Await.result(node.adapter().disable());
    offer("new", Flaw.NONE);
    Await.result(swap.apply(Set.of()));
    Await.result(swap.end());
    Await.result(node.adapter().enable());

    assertThat(client.connect(node, PSM).ask("b")).isEqualTo("new 1 b");
  }

  @Test
  void aFailedProfileIsRestartedWithGrowingPausesAndThenLeft() {
    ManualScheduler clock = rig.manualClock();
    List<Long> starts = new CopyOnWriteArrayList<>();
    rig.publishProfile(
        "broken",
        Bearer.CLASSIC,
        context -> {
          starts.add(Duration.ofNanos(clock.nanos()).toSeconds());
          throw new IllegalStateException("broken");
        });
    node = rig.on("device", "profiles=broken", "profile.restarts=3");
    for (int second = 0; second < 30; second++) {
      clock.advance(Duration.ofSeconds(1));
      // An empty swap returns once no profile is starting or stopping.
      ProfileSwaps.Swap swap = begin();
      Await.result(swap.apply(Set.of()));
      Await.result(swap.end());
    }

    assertThat(starts).containsExactly(0L, 1L, 3L, 7L);
    assertThat(node.awaitProfile("broken", FAILED).reason().orElseThrow())
        .endsWith("broken; given up after 3 restarts");
  }

  @Test
  void aRestartedProfileIsConnectedToItsDevicesAgain() {
    connect(Flaw.NONE);
    node.set("profile.restarts=1");
    // Its answer is larger than the channel's MTU, so the profile throws.
    talk.say("x".repeat(672));

    talk.awaitClosed();
    Await.until("it connects again", () -> calls.contains("old connects " + peer.address()));
    assertThat(node.profiles(RUNNING)).containsExactly("counter");
  }

  private ProfileSwaps.Swap begin() {
    return Await.result(node.service(ProfileSwaps.class).begin());
  }

  private List<ServiceRecord> records() {
    return client.call(context -> context.searchRecords(node.address(), SERVICE));
  }

  /** Each offer outranks those before it. */
  private Registration offer(String version, Flaw flaw) {
    return rig.publish(
        Profile.class,
        context -> new Counter(context, version, flaw),
        Map.of(
            "bt.profile.name",
            "counter",
            "bt.profile.bearer",
            "CLASSIC",
            "service.ranking",
            ++rank));
  }
}
