package bt.profile.a2dp;

import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.PSM;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When both ends act at once, exactly one stream results. */
class CollisionTest extends A2dpFixture {
  private CompletableFuture<Void> connecting;

  private void dial() {
    startSource();
    connecting = connect(source);
  }

  private void finishOurSetUp() {
    peer.beDiscoveredAsSink();
    peer.accept("03");
    peer.beOpened("14");
  }

  private void assertOneStream() {
    advance(30_000);
    assertThat(connecting).isCompleted();
    assertThat(streamEvents()).containsExactly("open");
    assertThat(peer.device.hasConnect()).isFalse();
    peer.expectSilence();
  }

  @Test
  void bothConnectAndThePeersChannelOpensFirst() {
    dial();
    peer.openSignalling();
    assertThat(peer.device.takeConnect().accept().isOpen()).isFalse();
    peer.openOurSource(CD);
    assertOneStream();
  }

  @Test
  void bothConnectAndThePeerRefusesOurChannel() {
    dial();
    peer.openSignalling();
    peer.device.takeConnect().refuse("no resources");
    advance(2000);
    finishOurSetUp();
    assertOneStream();
  }

  @Test
  void bothConnectAndEachClosesTheOthersChoice() {
    dial();
    peer.acceptSignalling();
    assertThat(peer.device.open(PSM).isOpen()).isFalse();
    peer.signalling.closeFromPeer("it kept the other");
    advance(200);
    peer.acceptSignalling();
    finishOurSetUp();
    assertOneStream();
  }

  private void crossSetConfigurations() {
    dial();
    peer.acceptSignalling();
    peer.beDiscoveredAsSink();
    peer.ask("1003 0414" + CD, "1303 00 13");
  }

  @Test
  void bothConfigureAndThePeerYields() {
    crossSetConfigurations();
    peer.accept("03");
    peer.beOpened("14");
    assertOneStream();
  }

  @Test
  void bothConfigureAndRejectThenTheLowerAddressRetriesFirst() {
    crossSetConfigurations();
    peer.reject("03 00 13");
    advance(200);
    finishOurSetUp();
    assertOneStream();
  }

  @Test
  void bothConfigureAndRejectThenTheHigherAddressWaits() {
    peer = new ScriptedPeer(stack, "00:00:00:00:00:00", 0x0103);
    crossSetConfigurations();
    peer.reject("03 00 13");
    advance(1000);
    peer.openOurSource(CD);
    assertOneStream();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void bothStart(boolean peerAccepts) {
    connectSource();
    stack.addService(AudioSource.class, new CountingSource(PcmFormat.CD, 1000));
    peer.expect("07 14");
    peer.ask("1007 04", "1207");
    if (peerAccepts) {
      peer.accept("07");
    } else {
      peer.reject("07 14 31");
    }
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(CountingSource.values(0, 1000));
    assertThat(streamEvents()).containsExactly("open", "streaming");
  }

  @Test
  void bothSuspend() {
    connectSource();
    play(new CountingSource(PcmFormat.CD, 100));
    advance(2000);
    peer.expect("09 14");
    peer.ask("1009 04", "1209");
    peer.reject("09 14 31");
    assertThat(dumped(source, "state")).isEqualTo("OPEN");
  }

  @Test
  void bothClose() {
    connectSource();
    CompletableFuture<Void> done = disconnect(source);
    peer.expect("08 14");
    peer.ask("1008 04", "1208");
    peer.accept("08");
    assertThat(done).isCompleted();
    assertThat(peer.media.isOpen()).isFalse();
  }
}
