package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.FakeChannel;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A device for which one role is forbidden and the other is not. */
class PolicyTest extends A2dpFixture {
  @BeforeEach
  void startBoth() {
    startSource();
    startSink();
  }

  @Test
  void aForbiddenRolesEndpointIsNotOfferedOrConfigured() {
    sink.refuse(peer.address());
    peer.openSignalling();
    peer.ask("1001", "1201 0400");
    peer.ask("200c 08", "230c 12");
    peer.ask("3003 08 18" + CD, "3303 00 12");
    peer.openOurSource(CD);
    advance(10_000);
    peer.expectSilence();
    assertThat(source.isConnected(peer.address())).isTrue();

    ScriptedPeer other = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
    other.openSignalling();
    other.ask("1001", "1201 0400 0808");
  }

  @Test
  void aPeerThatDoesNothingGetsOnlyTheAllowedRole() {
    source.refuse(peer.address());
    peer.openSignalling();
    advance(2000);
    peer.expect("01").accept("01 1408 1800");
    peer.expect("0c 18").accept("0c" + ScriptedPeer.OFFER);
    peer.expect("03 18 08" + CD).accept("03");
    peer.expect("0d 18 0064").accept("0d");
    peer.beOpened("18");
    advance(10_000);
    peer.expectSilence();
    assertThat(route()).isEmpty();
  }

  @Test
  void weDoNotDialForAForbiddenRole() {
    source.refuse(peer.address());
    assertFailed(connect(source), "policy forbids");
    assertThat(peer.device.hasConnect()).isFalse();
  }

  @Test
  void aSetUpThatIsForbiddenHalfwayIsAborted() {
    CompletableFuture<Void> done = connect(source);
    peer.acceptSignalling();
    peer.beDiscoveredAsSink();
    source.refuse(peer.address());
    peer.accept("03");
    peer.expect("0a 14");
    assertFailed(done, "policy forbids");
    assertThat(streamEvents()).isEmpty();
  }

  @Test
  void disconnectingTheForbiddenRoleLeavesTheOtherStreaming() {
    peer.openSignalling();
    peer.openOurSink("0064");
    FakeChannel incoming = peer.media;
    peer.openOurSource(CD);
    CountingSource song = playLongSong();
    sink.refuse(peer.address());
    CompletableFuture<Void> done = disconnect(sink);
    peer.expect("08 18").accept("08");
    advance(100);

    assertThat(done).isCompleted();
    assertThat(incoming.isOpen()).isFalse();
    assertThat(peer.takeAudio()).hasSizeGreaterThan(4400).isEqualTo(values(0, song.position));
    peer.ask("4001", "4201 0600");
  }
}
