package bt.profile.avrcp;

import static bt.profile.avrcp.Browser.player;
import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.hex;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException.Reason;
import bt.api.media.NowPlaying;
import bt.api.media.RemotePlayer;
import bt.profile.avrcp.controller.AvrcpControllerProfile;
import bt.profile.avrcp.target.AvrcpTargetProfile;
import bt.testkit.FakeChannel;
import bt.testkit.FakeProfileContext;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One role is refused or disconnected, and the other still needs the channel. */
class PolicyTest extends Bench {
  private static final String PLAY = "10 110e 00487c 4400";

  private FakeProfileContext target;
  private FakeProfileContext controller;

  @BeforeEach
  void start() {
    target = startTarget();
    controller = startController();
    stack.addService(NowPlaying.class, player);
    player.playQueue(SONG);
  }

  @Test
  void aRefusedTargetShowsNothingAndTakesNoKeys() {
    target.refuse(ADDRESS);
    Remote device = open();
    assertThat(target.isConnected(ADDRESS)).isFalse();
    assertThat(device.exchange(PLAY)).startsWith("12110e08");
    assertThat(device.ask(2, STATUS, 0x30, "")).isEqualTo(pdu(2, REJECTED, 0x30, "00"));
    assertThat(browse().exchange("10 110e 75 0001 03")).isEqualTo(hex("12 110e a0 0001 00"));
    assertThat(device.ask(3, CONTROL, 0x50, "21")).isEqualTo(pdu(3, ACCEPTED, 0x50, "21"));
  }

  @Test
  void aRefusedControllerSaysWhyAndOpensNothing() {
    controller.refuse(ADDRESS);
    connectProfiles("a2dp-sink");
    assertFails(
        stack.service(RemotePlayer.class).orElseThrow().playback(ADDRESS),
        Reason.REFUSED,
        "cannot read the track of 00:11:22:33:44:55: the device's connection policy forbids it");
    assertThat(peer.hasConnect()).isFalse();

    advanceMillis(2000);
    peer.takeConnect().accept();
    assertThat(target.isConnected(ADDRESS)).isTrue();
    assertThat(controller.isConnected(ADDRESS)).isFalse();
  }

  @Test
  void noChannelIsOpenedBesideAudioIfBothAreRefused() {
    target.refuse(ADDRESS);
    controller.refuse(ADDRESS);
    connectProfiles("a2dp-source");
    advanceMillis(5000);
    assertThat(peer.hasConnect()).isFalse();
    assertThat(open().channel.isOpen()).isFalse();
  }

  @Test
  void aRoleLeavesAloneStaysOutAcrossAnUpdateAndCanComeBack() {
    Remote device = open();
    device.offer("");
    disconnect(target);
    List<FakeProfileContext> next =
        stack.swap(new AvrcpTargetProfile(), new AvrcpControllerProfile());
    assertThat(next).extracting(role -> role.isConnected(ADDRESS)).containsExactly(false, true);
    assertThat(device.exchange(PLAY)).startsWith("12110e08");

    stack.run(() -> next.get(0).running().connect(ADDRESS));
    disconnect(next.get(1));
    assertThat(device.exchange(PLAY)).startsWith("12110e09");
    disconnect(next.get(0));
    assertThat(device.channel.isOpen()).isFalse();
  }

  @Test
  void aRoleThatDisconnectsLeavesTheOthersAttemptAlone() {
    stack.run(() -> target.running().connect(ADDRESS));
    disconnect(controller);
    FakeChannel channel = peer.takeConnect().accept();
    assertThat(target.isConnected(ADDRESS)).isTrue();
    assertThat(controller.isConnected(ADDRESS)).isFalse();

    channel.closeFromPeer("link lost");
    open();
    assertThat(controller.isConnected(ADDRESS)).as("on the next channel").isTrue();
  }

  @Test
  void anAttemptEndsWhenBothDisconnect() {
    stack.run(() -> target.running().connect(ADDRESS));
    disconnect(controller);
    disconnect(target);
    assertThat(peer.takeConnect().accept().isOpen()).isFalse();
  }

  @Test
  void theChannelClosesWhenTheOnlyRoleThatUsesItStops() {
    controller.refuse(ADDRESS);
    Remote device = open();
    target.stop();
    assertThat(device.channel.isOpen()).isFalse();
  }

  private void disconnect(FakeProfileContext role) {
    stack.run(() -> role.running().disconnect(ADDRESS));
  }
}
