package bt.itest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.api.profile.ProfileSwaps;
import bt.api.radio.ControllerFaults.Place;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.itest.sample.reliable.ReliableEchoProfile;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Enhanced retransmission mode between two whole stacks. */
class ReliableChannelIT extends InFelix {
  private final List<String> sent = new ArrayList<>();
  private final List<String> echoed = new CopyOnWriteArrayList<>();
  private ManualScheduler clock;
  private Registration offer;
  private Node node;
  private Node peer;
  private Client client;
  private Channel channel;

  @BeforeEach
  void open() {
    clock = rig.manualClock();
    offer = offerEcho();
    node = rig.on("device", "profiles=reliable-echo");
    peer = rig.on("peer", "profiles=client");
    peer.pairWith(node);
    client = peer.service(Client.class);
    channel =
        client.call(
            context ->
                context.connectReliable(
                    node.address(),
                    ReliableEchoProfile.PSM,
                    ReliableEchoProfile.MTU,
                    opened -> packet -> echoed.add(new String(packet, UTF_8))));
  }

  @Test
  void aParkedProfileMakesItsPeerWait_andItsSuccessorGetsEveryPacket() {
    ProfileSwaps.Swap swap = Await.result(node.service(ProfileSwaps.class).begin());
    offer.close();
    send(60);
    Await.until(
        "the peer has been told RNR",
        () -> Packets.payloads(node.tap().sent()).anyMatch(frame -> frame.matches("09.{6}")));
    assertThat(queued()).isGreaterThanOrEqualTo(60 - 32);

    offerEcho();
    Await.result(swap.apply(Set.of()));
    Await.result(swap.end());
    awaitEchoes();
  }

  @Test
  void everythingArrivesThoughTheRadioDropsATenthOfEachSidesFrames() {
    List.of(node, peer).forEach(side -> side.faults().drop(Place.AIR, 0.1));
    send(60);
    awaitEchoes();
    for (Node side : List.of(node, peer)) {
      assertThat(Await.result(side.adapter().dump()).toString()).contains("l2cap.retransmitted");
    }

    // On a clock that stands still, turning off would wait for ever for a signal that is lost.
    peer.faults().setInRange(false);
    Await.until("the link is lost", () -> !node.isLinkedTo(peer) && !peer.isLinkedTo(node));
  }

  @Test
  void aBasicChannelToItsPsmIsRefused() {
    assertThatThrownBy(() -> client.connect(node, ReliableEchoProfile.PSM))
        .isInstanceOf(BluetoothException.class);
    send(1);
    awaitEchoes();
  }

  private Registration offerEcho() {
    return rig.publishProfile("reliable-echo", Bearer.CLASSIC, new ReliableEchoProfile());
  }

  private void send(int packets) {
    for (int i = 0; i < packets; i++) {
      String text = ("packet " + i).repeat(1 + i % 5 * 80);
      sent.add(text);
      boolean taken = client.call(context -> completedFuture(channel.send(text.getBytes(UTF_8))));
      assertThat(taken).isTrue();
    }
  }

  private int queued() {
    return client.call(context -> completedFuture(channel.queued()));
  }

  /**
   * Time moves only between turns of the radio and both stacks, so that a busy machine cannot time
   * a peer out.
   */
  private void awaitEchoes() {
    Await.until(
        "every packet is back",
        () -> {
          Await.result(node.faults().describe());
          node.settle();
          peer.settle();
          clock.advance(Duration.ofMillis(500));
          return echoed.size() >= sent.size();
        });
    assertThat(echoed).isEqualTo(sent);
  }
}
