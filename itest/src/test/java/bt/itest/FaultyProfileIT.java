package bt.itest;

import static bt.api.adapter.ProfileStatus.State.FAILED;
import static bt.api.adapter.ProfileStatus.State.RUNNING;
import static bt.api.adapter.ProfileStatus.State.STOPPED;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.api.adapter.AdapterState;
import bt.api.profile.RunningProfile;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.sample.echo.EchoProfile;
import bt.itest.sample.faulty.ThrowingProfile;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A profile that goes wrong is FAILED, and neither the adapter nor other profiles suffer. */
class FaultyProfileIT extends InFelix {
  private static final int PSM = 0x1005;

  @BeforeEach
  void installSamples() throws Exception {
    rig.installSample("echo");
    rig.installSample("faulty");
  }

  @Test
  void oneThatThrowsAsItStarts() {
    Node node = rig.on("device", "profiles=echo,throwing");

    assertThat(node.awaitProfile("throwing", FAILED).reason())
        .get()
        .asString()
        .contains("out of order");
    assertThat(assertCarriesOn(node).browse(node))
        .contains(EchoProfile.SERVICE)
        .doesNotContain(ThrowingProfile.SERVICE);
    assertThat(node.heard().events("profile"))
        .anySatisfy(
            event ->
                assertThat(event.details())
                    .containsEntry("name", "throwing")
                    .containsEntry("state", "FAILED"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"timeout.profile", "timeout.turning.on"})
  void oneThatHangsAsItStarts(String firstLimit) {
    ManualScheduler clock = rig.manualClock();
    Node node = rig.off("device", "profiles=echo,hanging", firstLimit + "=1000");
    CompletableFuture<Void> enabled = node.adapter().enable();
    node.heard().awaitEvent("hanging");
    node.awaitProfile("echo", RUNNING);
    node.settle();
    Thread echo = (Thread) node.service(Supplier.class).get();
    Await.until("the echo profile is idle", () -> echo.getState() == Thread.State.WAITING);
    assertThat(node.status().state()).isEqualTo(AdapterState.TURNING_ON);

    clock.advance(Duration.ofSeconds(2));

    Await.result(enabled);
    assertThat(node.awaitProfile("hanging", FAILED).reason()).isPresent();
    assertCarriesOn(node);
    Await.result(node.adapter().disable());
  }

  @Test
  void oneThatFloods() {
    Node node = rig.on("device", "profiles=echo,flooding");

    assertThat(node.awaitProfile("flooding", FAILED).reason()).isPresent();
    assertCarriesOn(node);
  }

  @Test
  void oneThatThrowsOnAPacketLosesItsChannelAndCanBeStartedAgain() {
    rig.publishProfile(
        "touchy",
        Bearer.CLASSIC,
        context -> {
          context.listen(
              PSM,
              672,
              channel ->
                  packet -> {
                    throw new IllegalStateException("do not touch");
                  });
          return new RunningProfile() {};
        });
    Node node = rig.on("device", "profiles=echo,touchy");
    Client client = assertCarriesOn(node);
    Client.Conversation echo = client.connect(node, EchoProfile.PSM);
    Client.Conversation touchy = client.connect(node, PSM);

    touchy.say("hello");

    touchy.awaitClosed();
    assertThat(node.awaitProfile("touchy", FAILED).reason())
        .get()
        .asString()
        .contains("do not touch");
    assertThat(echo.ask("still there?")).isEqualTo("still there?");

    node.set("profiles=echo");
    node.awaitProfile("touchy", STOPPED);
    node.set("profiles=echo,touchy");
    node.awaitProfile("touchy", RUNNING);
  }

  /** Checks that the adapter came on and stayed on, and that a peer can use the echo profile. */
  private Client assertCarriesOn(Node node) {
    Node peer = rig.on("peer", "profiles=client");
    peer.pairWith(node);
    Client client = peer.service(Client.class);
    assertThat(client.connect(node, EchoProfile.PSM).ask("hello")).isEqualTo("hello");
    node.heard().expectClassicStates(AdapterState.TURNING_ON, AdapterState.ON);
    return client;
  }
}
