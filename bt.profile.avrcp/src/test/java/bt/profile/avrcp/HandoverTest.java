package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.NOTIFY;
import static bt.profile.avrcp.Remote.NOT_IMPLEMENTED;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.hex;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException.Reason;
import bt.api.media.MediaKey;
import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer;
import bt.api.media.RemoteVolume;
import bt.api.media.Track;
import bt.profile.avrcp.controller.AvrcpControllerProfile;
import bt.profile.avrcp.target.AvrcpTargetProfile;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeSwap;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Updates of the bundle, with both roles running. */
class HandoverTest extends Bench {
  private static final String ATTRIBUTES =
      "0000000000000000 07 00000001 00000002 00000003 00000004 00000005 00000006 00000007";
  private static final String LONG_TITLE = "港".repeat(170);

  private final List<String> heard = new ArrayList<>();
  private Remote car;

  @BeforeEach
  void start() {
    startTarget();
    startController();
    stack.addService(NowPlaying.class, player);
    stack.addService(
        RemotePlayer.Listener.class,
        (device, playback) -> heard.add(playback.track().orElseThrow().title()));
  }

  @Test
  void registrationsStandAndNothingIsSent() {
    player.play(SONG);
    openQuietly();
    car.register(1, 2);
    car.response();
    car.register(1, 2);
    car.register(2, 1);
    car.register(3, 5);
    car.ask(4, CONTROL, 0x50, "21");
    car.register(5, 0x0D);
    advanceMillis(600);
    assertThat(swap()).allMatch(role -> role.isConnected(ADDRESS));
    advanceMillis(399);
    assertThat(car.hasResponse() || car.hasCommand()).isFalse();

    advanceMillis(1);
    assertThat(car.response()).isEqualTo(pdu(3, CHANGED, 0x31, "05 000003e8"));
    assertThat(car.register(5, 0x0D)).isEqualTo(pdu(5, INTERIM, 0x31, "0d 21"));
    player.set(SONG, Playback.State.PAUSED, 1000);
    assertThat(car.response()).isEqualTo(pdu(2, CHANGED, 0x31, "01 02"));
  }

  @Test
  void whatChangesWhileItIsParkedIsToldAfterwards() {
    openQuietly();
    car.register(1, 2);
    car.register(3, 5);
    FakeSwap swap = beginSwap().park();
    player.set(SONG, Playback.State.PAUSED, 5000);
    swap.finish();
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    assertThat(car.response()).isEqualTo(pdu(3, CHANGED, 0x31, "05 00001388"));

    player.play(Track.titled("untold"));
    swap();
    car.register(1, 2);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
  }

  @Test
  void aNotificationThatWaitedForTheChannelStillGoes() {
    openQuietly();
    car.register(1, 2);
    car.channel.stall();
    car.send(pdu(2, STATUS, 0x30, ""));
    player.play(SONG);
    swap();
    car.channel.resume();
    car.response();
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
  }

  @Test
  void aContinuationKeepsItsSnapshotAndAFragmentedCommandItsStart() {
    player.play(Track.titled(LONG_TITLE));
    openQuietly();
    car.ask(2, STATUS, 0x20, "0000000000000000 00");
    player.play(SONG);
    swap();
    car.send("34 02 110e 004800 001958");
    swap();
    assertThat(car.exchange("3c 40 00 0001 20"))
        .isEqualTo(pdu(3, STABLE, 0x20, 2, attribute(1, LONG_TITLE).substring(0, 1004)));
  }

  @Test
  void aDeviceThatDoesNotContinueIsStillFoundOut() {
    player.play(Track.titled(LONG_TITLE));
    openQuietly();
    car.ask(2, STATUS, 0x20, "0000000000000000 00");
    advanceMillis(1000);
    swap();
    advanceMillis(1000);
    swap();
    assertThat(car.title()).matches("港{160,164}");
  }

  @Test
  void aHeldKeyIsOnePressAndIsLetGoInTime() {
    openQuietly();
    car.exchange("10 110e 00487c 49 00");
    swap();
    car.exchange("20 110e 00487c 49 00");
    advanceMillis(1500);
    swap();
    assertThat(player.keys).containsExactly("+FAST_FORWARD");
    advanceMillis(500);
    assertThat(player.keys).containsExactly("+FAST_FORWARD", "-FAST_FORWARD");
  }

  @Test
  void aSwapAtEveryStepOfFollowingAPhoneLosesNothing() {
    peer.holdSearches();
    car = open();
    car.send(pdu(7, STATUS, 0x10, "03"));
    swapUnready();
    peer.answerSearches();
    assertThat(car.response()).isEqualTo(pdu(7, STABLE, 0x10, "03 09 01 02 05 08 09 0a 0b 0c 0d"));
    int label = car.expect(STATUS, 0x10, "03");
    swapUnready();
    assertThat(car.hasCommand()).as("a second command at a time").isFalse();
    car.send(pdu(label, STABLE, 0x10, "03 01 02"));
    car.offer("02");
    int track = car.expect(NOTIFY, 0x31, "02 00000000");
    swapUnready();
    car.send(pdu(track, INTERIM, 0x31, SOME_TRACK));
    label = car.expect(STATUS, 0x20, ATTRIBUTES);
    swapUnready();
    car.send(pdu(label, STABLE, 0x20, "01" + attribute(1, "one")));
    answerReading("one");
    swap();
    assertThat(car.hasCommand()).isFalse();

    for (String title : List.of("one", "two")) {
      car.send(pdu(track, CHANGED, 0x31, SOME_TRACK));
      track = car.acceptRegistration(SOME_TRACK);
      answerReading(title);
      swap();
    }
    assertThat(heard).containsExactly("one", "two");
    assertThat(stack.counter("unexpected")).isZero();
  }

  @Test
  void ourKeyComesUpAgainEvenIfItsPressTimesOut() {
    openQuietly();
    CompletableFuture<Void> press =
        stack.service(RemotePlayer.class).orElseThrow().press(ADDRESS, MediaKey.NEXT);
    assertThat(car.command()).isEqualTo(hex("10 110e 00487c 4b 00"));
    advanceMillis(1000);
    swapUnready();
    assertFails(
        press,
        Reason.FAILED,
        "cannot press next on 00:11:22:33:44:55: it was sent, but the profile was updated or stopped before the answer");
    advanceMillis(2999);
    assertThat(car.hasCommand()).isFalse();
    advanceMillis(1);
    assertThat(car.command()).isEqualTo(hex("20 110e 00487c cb 00"));
  }

  @Test
  void theDevicesVolumeStaysKnownAndAnUnansweredOneIsSetAgain() {
    car = open();
    car.offer("0d");
    car.acceptRegistration("0d 20");
    swap();
    assertThat(done(volumes().volume(ADDRESS))).isEqualTo(0x20);
    volumes().setVolume(ADDRESS, 0x41);
    swapUnready();
    car.send(pdu(car.expect(CONTROL, 0x50, "41"), ACCEPTED, 0x50, "40"));
    car.send(pdu(car.expect(CONTROL, 0x50, "41"), ACCEPTED, 0x50, "40"));
    assertThat(stack.events("remote-volume"))
        .extracting(event -> event.details().get("volume"))
        .containsExactly(0x20, 0x40);
  }

  @Test
  void retriesKeepTheirPaceAndAChannelThatWasBeingOpenedIsOpened() {
    swap().get(0).running().connect(ADDRESS);
    peer.takeConnect();
    swapUnready();
    car = new Remote(peer.takeConnect().accept());
    car.offer("");
    swap();
    advanceMillis(1000);
    car.offer("");
    swap();
    advanceMillis(1999);
    assertThat(car.hasCommand()).isFalse();
    advanceMillis(1);
    car.offer("");
  }

  @Test
  void theWaitBesideNewAudioRunsOnButDoesNotStartAgain() {
    connectProfiles("a2dp-source");
    advanceMillis(1500);
    swap();
    advanceMillis(500);
    peer.takeConnect().accept().closeFromPeer("it wants none");
    swap();
    advanceMillis(5000);
    assertThat(peer.hasConnect()).isFalse();
  }

  @Test
  void aBrowsingCommandThatWasSentKeepsItsTurn() {
    openQuietly();
    Browser browser = browse();
    stack.service(RemotePlayer.class).orElseThrow().queue(ADDRESS);
    int label = browser.expectListing(3, 0, 9999);
    swapUnready();
    stack.service(RemotePlayer.class).orElseThrow().queue(ADDRESS);
    assertThat(browser.channel.hasSent()).isFalse();
    browser.answer(label, "0b");
    assertThat(browser.expectListing(3, 0, 9999)).isEqualTo(label + 1);
  }

  @Test
  void aRoleThatWasDisconnectedStaysSoAndOneWithoutAPredecessorJoins() {
    openQuietly();
    List<FakeProfileContext> roles = swap();
    roles.get(1).running().disconnect(ADDRESS);
    roles = swap();
    assertThat(roles.get(1).isConnected(ADDRESS)).isFalse();
    roles.get(1).stop();
    assertThat(swap()).allMatch(role -> role.isConnected(ADDRESS));
  }

  private void openQuietly() {
    car = open();
    car.send(pdu(car.expect(STATUS, 0x10, "03"), NOT_IMPLEMENTED, 0x10, "03"));
  }

  private void answerReading(String title) {
    car.send(pdu(car.expect(STATUS, 0x20, ATTRIBUTES), STABLE, 0x20, "01" + attribute(1, title)));
    car.send(pdu(car.expect(STATUS, 0x30, ""), STABLE, 0x30, "00030d40 000003e8 01"));
  }

  private RemoteVolume volumes() {
    return stack.service(RemoteVolume.class).orElseThrow();
  }

  private FakeSwap beginSwap() {
    return stack.beginSwap(new AvrcpTargetProfile(), new AvrcpControllerProfile());
  }

  private List<FakeProfileContext> swap() {
    return beginSwap().park().finish();
  }

  private void swapUnready() {
    FakeSwap swap = beginSwap();
    assertThat(swap.isReady()).isFalse();
    swap.parkAnyway().finish();
  }
}
