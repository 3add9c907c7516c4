package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.NOTIFY;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException.Reason;
import bt.api.media.RemoteVolume;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The target profile sends absolute volume. */
class RemoteVolumeTest extends Bench {
  private static final String SET = "cannot set the volume of 00:11:22:33:44:55: ";

  private RemoteVolume remote;

  @BeforeEach
  void start() {
    startTarget();
    remote = stack.service(RemoteVolume.class).orElseThrow();
  }

  @Test
  void followsTheDevicesVolume() {
    Remote car = open();
    car.offer("0d");
    car.send(pdu(car.acceptRegistration("0d 20"), CHANGED, 0x31, "0d b0"));
    car.acceptRegistration("0d 31");
    assertThat(done(remote.volume(ADDRESS))).isEqualTo(0x31);
    assertThat(stack.events("remote-volume"))
        .extracting(event -> event.details().get("volume"))
        .containsExactly(0x20, 0x30, 0x31);
  }

  @Test
  void givesTheVolumeThatTheDeviceReallySetAfterAnInterimResponse() {
    Remote car = open();
    car.offer("0d");
    car.acceptRegistration("0d 20");
    CompletableFuture<Integer> set = remote.setVolume(ADDRESS, 0x41);
    int label = car.expect(CONTROL, 0x50, "41");
    car.send(pdu(label, INTERIM, 0x50, "41"));
    car.send(pdu(label, ACCEPTED, 0x50, "40"));
    assertThat(done(set)).isEqualTo(0x40);
    assertThat(done(remote.volume(ADDRESS))).isEqualTo(0x40);
  }

  @Test
  void withoutNotificationsKnowsOnlyWhatItSet() {
    Remote car = open();
    car.offer("01");
    CompletableFuture<Integer> unknown = remote.volume(ADDRESS);
    car.send(pdu(car.expect(NOTIFY, 0x31, "0d 00000000"), REJECTED, 0x31, "01"));
    assertFails(
        unknown,
        Reason.REFUSED,
        "cannot read the volume of 00:11:22:33:44:55: RegisterNotification was rejected: invalid parameter (0x01)");
    remote.setVolume(ADDRESS, 9);
    car.send(pdu(car.expect(CONTROL, 0x50, "09"), ACCEPTED, 0x50, "09"));
    CompletableFuture<Integer> known = remote.volume(ADDRESS);
    car.send(pdu(car.expect(NOTIFY, 0x31, "0d 00000000"), REJECTED, 0x31, "01"));
    assertThat(done(known)).isEqualTo(9);
  }

  @ParameterizedTest
  @ValueSource(strings = {"no-absolute-volume", "avrcp-1.3"})
  void sendsNothingToADeviceWithTheQuirk(String quirk) {
    peer.withQuirk(quirk);
    Remote car = open();
    car.offer("0d");
    assertFails(
        remote.setVolume(ADDRESS, 1), Reason.UNSUPPORTED, SET + "the quirk list gives it " + quirk);
    assertThat(car.hasCommand()).isFalse();
  }

  @Test
  void sendsNothingToAnOldDevice() {
    givePeerVersion(0x0100);
    Remote car = open();
    assertFails(
        remote.setVolume(ADDRESS, 1),
        Reason.UNSUPPORTED,
        SET + "it has AVRCP 1.0, and absolute volume came with 1.4");
    assertThat(car.hasCommand()).isFalse();
  }

  @Test
  void refusesAVolumeOutOfRange() {
    assertFails(remote.setVolume(ADDRESS, 128), Reason.INVALID, SET + "128 is not from 0 to 127");
  }
}
