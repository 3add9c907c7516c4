package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException.Reason;
import bt.api.Uuids;
import bt.api.media.MediaKey;
import bt.api.media.RemotePlayer;
import bt.api.profile.RunningProfile;
import bt.api.sdp.DataElement;
import bt.testkit.FakeChannel;
import bt.testkit.FakeProfileContext;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionTest extends Bench {
  private CompletableFuture<Void> connect(FakeProfileContext profile) {
    return profile.call(() -> profile.running().connect(ADDRESS));
  }

  /** Each record's first class, version and features. */
  private List<String> advertised() {
    return stack.records().stream()
        .map(
            record ->
                "%x %x %x"
                    .formatted(
                        Uuids.shortForm(record.serviceClasses().get(0)).orElseThrow(),
                        record.profileVersion(Uuids.of(0x110E)).orElseThrow(),
                        record.number(0x0311).orElseThrow()))
        .toList();
  }

  @Test
  void theRecordsFollowTheRolesThatRun() {
    FakeProfileContext target = startTarget();
    assertThat(advertised()).containsExactly("110c 106 d1", "110e 106 2");
    FakeProfileContext controller = startController();
    assertThat(advertised()).containsExactly("110c 106 d3", "110e 106 43");
    DataElement browsing =
        DataElement.sequence(
            DataElement.sequence(
                DataElement.sequence(DataElement.uuid(0x0100), DataElement.u16(0x1B)),
                DataElement.sequence(DataElement.uuid(0x0017), DataElement.u16(0x0104))));
    assertThat(stack.records())
        .allSatisfy(record -> assertThat(record.get(0x000D)).contains(browsing));
    target.stop();
    assertThat(advertised()).containsExactly("110c 106 2", "110e 106 41");
    assertThat(stack.records().get(0).get(0x000D)).isEmpty();
    assertThat(stack.records())
        .allSatisfy(record -> assertThat(record.protocolParameter(Uuids.of(0x0100))).hasValue(PSM));
    controller.stop();
    assertThat(advertised()).isEmpty();
    assertThat(stack.isListening(PSM)).isFalse();
  }

  @Test
  void bothRolesShareOneChannelAndEitherCanStopAlone() {
    FakeProfileContext target = startTarget();
    FakeProfileContext controller = startController();
    CompletableFuture<Void> both = CompletableFuture.allOf(connect(controller), connect(target));
    Remote device = new Remote(peer.takeConnect().accept());
    assertThat(both).isCompleted();
    assertThat(connect(target)).isCompleted();
    assertThat(peer.hasConnect()).isFalse();
    assertThat(target.isConnected(ADDRESS)).isTrue();
    assertThat(controller.isConnected(ADDRESS)).isTrue();

    target.stop();
    assertThat(device.ask(1, STATUS, 0x10, "03")).isEqualTo(pdu(1, STABLE, 0x10, "03 01 0d"));
    assertThat(device.exchange("20 110e 00487c 4400")).startsWith("22110e08");
    controller.stop();
    assertThat(device.channel.isOpen()).isFalse();
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aRoleThatStartsLateJoinsTheOpenChannel() {
    startTarget();
    Remote phone = open();
    phone.offer("02");
    assertThat(phone.hasCommand()).isFalse();
    assertThat(startController().isConnected(ADDRESS)).isTrue();
    phone.acceptRegistration(SOME_TRACK);
  }

  @Test
  void connectsToDevicesWithTheOtherRole() {
    RunningProfile target = startTarget().running();
    RunningProfile controller = startController().running();
    assertThat(target.connectsTo(Set.of(Uuids.of(0x110E)))).isTrue();
    assertThat(target.connectsTo(Set.of(Uuids.of(0x110B)))).isFalse();
    assertThat(controller.connectsTo(Set.of(Uuids.of(0x110C)))).isTrue();
    assertThat(controller.connectsTo(Set.of(Uuids.of(0x110E)))).isFalse();
  }

  @Test
  void aRefusalNamesTheDevice() {
    CompletableFuture<Void> connected = connect(startTarget());
    peer.takeConnect().refuse("PSM not supported");
    assertFails(
        connected,
        Reason.REFUSED,
        "cannot open remote control with 00:11:22:33:44:55: PSM not supported");
  }

  @Test
  void crossedChannelsAreBothClosedAndOneIsOpenedAfterAWait() {
    FakeProfileContext target = startTarget();
    CompletableFuture<Void> connected = connect(target);
    FakeChannel theirs = peer.open(PSM);
    FakeChannel ours = peer.takeConnect().accept();
    assertThat(List.of(theirs, ours)).noneMatch(FakeChannel::isOpen);
    advanceMillis(99);
    assertThat(peer.hasConnect()).isFalse();
    advanceMillis(901);
    assertThat(peer.takeConnect().accept().isOpen()).isTrue();
    assertThat(connected).isCompleted();
    assertThat(target.isConnected(ADDRESS)).isTrue();
  }

  @Test
  void afterACollisionThePeerMayComeBackFirst() {
    connect(startTarget());
    FakeChannel ours = peer.takeConnect().accept();
    FakeChannel theirs = peer.open(PSM);
    assertThat(List.of(theirs, ours)).noneMatch(FakeChannel::isOpen);
    FakeChannel again = peer.open(PSM);
    advanceMillis(1000);
    assertThat(again.isOpen()).isTrue();
    assertThat(peer.hasConnect()).isFalse();
  }

  @Test
  void keepsThePeersChannelWhenItRefusesOurs() {
    CompletableFuture<Void> connected = connect(startTarget());
    FakeChannel theirs = peer.open(PSM);
    peer.takeConnect().refuse("no resources");
    assertThat(connected).isCompleted();
    assertThat(theirs.isOpen()).isTrue();
  }

  @Test
  void aSecondChannelFromThePeerLeavesTheFirstAlone() {
    startTarget();
    Remote car = open();
    assertThat(peer.open(PSM).isOpen()).isFalse();
    assertThat(car.ask(1, STATUS, 0x30, "")).startsWith("12110e0c");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a2dp-source", "a2dp-sink"})
  void opensTheChannelWhenTheAudioIsConnectedAndThePeerDoesNot(String audio) {
    FakeProfileContext target = startTarget();
    connectProfiles(audio);
    advanceMillis(1999);
    assertThat(peer.hasConnect()).isFalse();
    advanceMillis(1);
    peer.takeConnect().accept();
    assertThat(target.isConnected(ADDRESS)).isTrue();
  }

  @Test
  void doesNotOpenAfterTheAudioHasGoneOrThePeerHasClosed() {
    startTarget();
    connectProfiles("a2dp-source");
    connectProfiles();
    advanceMillis(5000);
    connectProfiles("a2dp-source");
    open().channel.closeFromPeer("closed by the peer");
    connectProfiles("a2dp-source", "gatt");
    advanceMillis(5000);
    assertThat(peer.hasConnect()).isFalse();
  }

  @Test
  void triesFourTimesBesideLiveAudio() {
    startTarget();
    connectProfiles("a2dp-source");
    for (int i = 0; i < 4; i++) {
      advanceMillis(2000);
      peer.takeConnect().refuse("no resources");
    }
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aRequestOpensTheChannelBesideLiveAudio() {
    startController();
    connectProfiles("a2dp-sink");
    stack.service(RemotePlayer.class).orElseThrow().press(ADDRESS, MediaKey.PAUSE);
    Remote phone = new Remote(peer.takeConnect().accept());
    assertThat(phone.command()).endsWith("00487c4600");
  }

  @Test
  void disconnectingClosesTheChannelAndEndsAnAttempt() {
    FakeProfileContext target = startTarget();
    CompletableFuture<Void> connected = connect(target);
    FakeChannel theirs = peer.open(PSM);
    stack.run(() -> target.running().disconnect(ADDRESS));
    assertThat(connected).isCompletedExceptionally();
    assertThat(List.of(theirs, peer.takeConnect().accept())).noneMatch(FakeChannel::isOpen);
    assertThat(target.isConnected(ADDRESS)).isFalse();
  }
}
