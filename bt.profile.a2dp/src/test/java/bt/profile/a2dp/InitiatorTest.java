package bt.profile.a2dp;

import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.adapter.Event;
import bt.api.profile.Channel;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How we set up and end streams. */
class InitiatorTest extends A2dpFixture {
  private CompletableFuture<Void> dial() {
    startSource();
    CompletableFuture<Void> done = connect(source);
    peer.acceptSignalling();
    return done;
  }

  @Test
  void aConnectedSinkIsReportedAndLeavesNoTimer() {
    connectSource();
    assertThat(peer.media.priority()).isEqualTo(Channel.Priority.MEDIA);
    assertThat(stack.events("stream"))
        .containsExactly(
            Event.of("stream", peer.address())
                .with("profile", "a2dp-source")
                .with("state", "open")
                .with("codec", "sbc")
                .with("rate", 44_100)
                .with("channels", 2));
    assertThat(connect(source)).isCompleted();
    peer.expectSilence();
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void getAllCapabilitiesIsUsedOnlyIfBothEndsAre13() {
    peer = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0102);
    dial();
    peer.expect("01").accept("01 1408");
    peer.expect("02 14").accept("02 0100 0703000039");
    peer.expect("03 14 04 0100 0703000021");
  }

  @Test
  void aPeerWhoseRecordsCannotBeReadIsTakenToBeOld() {
    peer.device.withSearchFailure(new BluetoothException(BluetoothException.Reason.BUSY, "busy"));
    dial();
    peer.expect("01").accept("01 1408");
    peer.expect("02 14");
  }

  @ParameterizedTest
  @ValueSource(strings = {"110c", "1100", "130c19"})
  void aPeerThatRefusesGetAllCapabilitiesIsAskedTheOldWay(String refusal) {
    dial();
    peer.expect("01").accept("01 1408");
    peer.expect("0c 14").signalling.receive(refusal);
    peer.expect("02 14");
  }

  @Test
  void theConfigurationStaysWithinWhatTheSinkOffers() {
    dial();
    peer.expect("01").accept("01 1408");
    peer.expect("0c 14").accept("0c 0100 04020200 0703000018");
    peer.expect("03 14 04 0100 0703000018");
  }

  @Test
  void theRateSettingIsAskedFor() {
    stack.set("a2dp.rate", "48000");
    dial();
    peer.expect("01").accept("01 1408");
    peer.expect("0c 14").accept("0c" + OFFER);
    peer.expect("03 14 04 0100 0703000011 0800");
  }

  @Test
  void afterARejectTheNextEndpointIsTried() {
    CompletableFuture<Void> done = dial();
    peer.expect("01").accept("01 0a08 0c08 1008 1408 1800");
    for (String seid : List.of("0c", "10", "14")) {
      peer.expect("0c" + seid).accept("0c" + OFFER);
    }
    peer.expect("03 0c 04" + CD).reject("03 07 29");
    peer.expect("03 10 04" + CD).accept("03");
    peer.expect("06 10").reject("06 31");
    peer.expect("0a 10").accept("0a");
    peer.expect("03 14 04" + CD).accept("03");
    peer.beOpened("14");
    assertThat(done).isCompleted();
  }

  @Test
  void anAnswerWithTheWrongLabelIsMatchedByItsSignal() {
    dial();
    peer.beDiscoveredAsSink();
    peer.signalling.receive("2206");
    peer.expectSilence();
    peer.ask("9001", "9201 0400");
    peer.signalling.receive("9203");
    peer.expect("06 14");
  }

  @Test
  void aFailureNamesTheOperationThePeerAndTheStatus() {
    CompletableFuture<Void> done = dial();
    peer.beDiscoveredAsSink();
    peer.reject("03 07 29");
    assertFailed(
        done,
        "00:00:00:00:00:0A rejected AVDTP Set Configuration: unsupported configuration (0x29)");
  }

  @ParameterizedTest
  @CsvSource({"1800, offers no audio sink", "1608, is in use"})
  void aPeerWithoutAFreeSinkSaysSo(String endpoints, String message) {
    CompletableFuture<Void> done = dial();
    peer.expect("01").accept("01" + endpoints);
    assertFailed(done, message);
  }

  @Test
  void connectingWithoutACodecNamesTheCure() {
    codecService.close();
    startSource();
    assertFailed(connect(source), "install the bundle bt.codec.sbc");
  }

  @Test
  void aRefusedChannelFailsTheConnect() {
    startSource();
    CompletableFuture<Void> done = connect(source);
    peer.device.takeConnect().refuse("PSM not supported");
    assertFailed(done, "PSM not supported");
    assertThat(stack.clock().pending()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void everyWaitingStateTimesOut(int stepsAnswered) {
    startSource();
    CompletableFuture<Void> done = connect(source);
    List.<Runnable>of(
            peer::acceptSignalling,
            () -> peer.expect("01").accept("01 1408"),
            () -> peer.expect("0c 14").accept("0c" + OFFER),
            () -> peer.expect("03 14 04" + CD).accept("03"),
            () -> peer.expect("06 14").accept("06"))
        .subList(0, stepsAnswered)
        .forEach(Runnable::run);
    advance(25_000);
    assertFailed(done, peer.address().toString());
    assertThat(source.running().dump()).containsEntry("devices", Map.of());
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void disconnectClosesTheStreamAndBothChannels() {
    connectSource();
    CompletableFuture<Void> done = disconnect(source);
    peer.expect("08 14");
    assertThat(done).isNotDone();
    peer.accept("08");
    assertThat(done).isCompleted();
    assertThat(peer.media.isOpen()).isFalse();
    assertThat(peer.signalling.isOpen()).isFalse();
    assertThat(route()).isEmpty();
  }

  @Test
  void disconnectDuringSetUpAbortsTheNewStream() {
    CompletableFuture<Void> connecting = dial();
    peer.beDiscoveredAsSink();
    CompletableFuture<Void> done = disconnect(source);
    peer.accept("03");
    peer.expect("0a 14").accept("0a");
    assertFailed(connecting, "disconnected");
    assertThat(done).isCompleted();
    assertThat(peer.signalling.isOpen()).isFalse();
  }

  @Test
  void aLostLinkEndsAllAndTheSongGoesOnAfterReconnecting() {
    connectSource();
    CountingSource song = playLongSong();
    advance(100);
    peer.device.dropLinks("connection timeout");
    assertThat(streamEvents()).containsExactly("open", "streaming", "closed");
    assertThat(stack.clock().pending()).isZero();

    int position = song.position;
    peer.openSignalling();
    peer.openOurSource(CD);
    peer.expect("07 14").accept("07");
    assertThat(peer.takeAudio()).startsWith(CountingSource.valueOf(position));
  }

  @Test
  void aLostMediaChannelAbortsItsStream() {
    connectSource();
    peer.media.closeFromPeer("gone");
    peer.expect("0a 14");
    assertThat(source.isConnected(peer.address())).isFalse();
  }
}
