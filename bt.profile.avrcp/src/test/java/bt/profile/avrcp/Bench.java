package bt.profile.avrcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Uuids;
import bt.api.adapter.AdapterListener;
import bt.api.media.Track;
import bt.api.sdp.ServiceRecord;
import bt.profile.avrcp.controller.AvrcpControllerProfile;
import bt.profile.avrcp.target.AvrcpTargetProfile;
import bt.testkit.Await;
import bt.testkit.FakePeer;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeStack;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A fake core with one device and a player, for every test of this bundle. */
abstract class Bench {
  static final int PSM = 0x17;
  static final Address ADDRESS = Address.parse("00:11:22:33:44:55");
  static final Track SONG =
      Track.titled("Harbour")
          .with(Track.Field.ARTIST, "Tide")
          .with(Track.Field.ALBUM, "Docks")
          .withDuration(Duration.ofSeconds(200));

  final FakeStack stack = new FakeStack();
  final FakePeer peer = stack.peer(ADDRESS);
  final FakePlayer player = new FakePlayer(stack);

  FakeProfileContext startTarget() {
    return stack.start(new AvrcpTargetProfile());
  }

  FakeProfileContext startController() {
    return stack.start(new AvrcpControllerProfile());
  }

  Remote open() {
    return new Remote(peer.open(PSM));
  }

  Browser browse() {
    return new Browser(peer.open(Browser.PSM));
  }

  void givePeerVersion(int version) {
    peer.withRecord(
        ServiceRecord.of("Remote", Uuids.of(0x110E)).withProfile(Uuids.of(0x110E), version));
  }

  void advanceMillis(long millis) {
    stack.advance(Duration.ofMillis(millis));
  }

  /** The core says which of our other profiles are connected to the device. */
  void connectProfiles(String... names) {
    peer.withConnectedProfiles(names);
    stack.service(AdapterListener.class).orElseThrow().deviceChanged(null, peer);
    stack.settle();
  }

  static <T> T done(CompletableFuture<T> future) {
    assertThat(future).isDone();
    return Await.result(future);
  }

  static void assertFails(CompletableFuture<?> future, Reason reason, String message) {
    assertThatThrownBy(() -> done(future))
        .hasMessage(message)
        .isInstanceOfSatisfying(
            BluetoothException.class, failure -> assertThat(failure.reason()).isEqualTo(reason));
  }
}
