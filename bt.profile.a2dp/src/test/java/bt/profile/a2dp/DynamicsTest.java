package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.RecordingSink.packet;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static bt.profile.a2dp.ScriptedPeer.PSM;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.Settings;
import bt.api.Uuids;
import bt.api.audio.AudioCodec;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.api.sdp.ServiceRecord;
import bt.testkit.FakeChannel;
import java.time.Duration;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Roles and codecs that come and go. */
class DynamicsTest extends A2dpFixture {
  private final RecordingSink speaker = new RecordingSink(Duration.ZERO);

  private FakeChannel beStreamedTo() {
    stack.addService(AudioSink.class, speaker);
    startSink();
    peer.openSignalling();
    peer.openOurSink("0064");
    peer.ask("3007 08", "3207");
    return peer.media;
  }

  @Test
  void eachRoleHasItsRecordAndClassBits() {
    startSource();
    assertThat(stack.serviceClassBits()).isEqualTo(0x280000);
    startSink();
    source.stop();
    assertThat(stack.serviceClassBits()).isEqualTo(0x240000);
    assertThat(stack.records()).hasSize(1);
    ServiceRecord record = stack.records().get(0);
    assertThat(record.serviceClasses()).containsExactly(Uuids.of(0x110B));
    assertThat(record.protocolParameter(Uuids.of(0x0100))).hasValue(0x0019);
    assertThat(record.protocolParameter(Uuids.of(0x0019))).hasValue(0x0103);
    assertThat(record.profileVersion(Uuids.of(0x110D))).hasValue(0x0103);
    assertThat(sink.running().connectsTo(Set.of(Uuids.of(0x110A)))).isTrue();
    assertThat(sink.running().connectsTo(Set.of(Uuids.of(0x110B)))).isFalse();
    sink.stop();
    assertThat(stack.isListening(PSM)).isFalse();
  }

  @Test
  void theSourceStartsAndStopsWhileTheSinkStreams() {
    FakeChannel incoming = beStreamedTo();
    startSource();
    peer.beDiscoveredAsSink();
    peer.accept("03");
    peer.beOpened("14");
    playLongSong();
    incoming.receive(packet(0, 1));
    source.stop();
    peer.expect("08 14").accept("08");
    incoming.receive(packet(1, 2));
    assertThat(peer.media.isOpen()).isFalse();
    assertThat(speaker.samples).containsExactly(1, 2);
    peer.ask("4001", "4201 0a08");
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void theSinkStartsAndStopsWhileTheSourceStreams() {
    connectSource();
    CountingSource song = playLongSong();
    FakeChannel outgoing = peer.media;
    startSink();
    peer.expect("01").accept("01 1608 1800");
    peer.expect("0c 18").accept("0c" + OFFER);
    peer.expect("03 18 08" + CD).accept("03");
    peer.expect("0d 18 0064").accept("0d");
    peer.beOpened("18");
    advance(100);
    sink.stop();
    peer.expect("08 18").accept("08");
    advance(100);
    peer.media = outgoing;
    assertThat(peer.takeAudio()).hasSizeGreaterThan(8820).isEqualTo(values(0, song.position));
  }

  @Test
  void theLastRoleTakesLeaveAsItStops() {
    beStreamedTo();
    sink.stop();
    peer.expect("08 18");
    assertThat(speaker.stops).containsExactly(peer.address());
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aCodecReplacedMidSongCostsNoSampleAndNoSignal() {
    connectSource();
    play(new CountingSource(PcmFormat.CD, 20_000));
    advance(100);
    codecService.close();
    int encodedByOld = codec.encoded;
    advance(50);
    FakeCodec successor = new FakeCodec();
    stack.addService(AudioCodec.class, successor);
    advance(500);
    assertThat(peer.takeSound()).isEqualTo(values(0, 20_000));
    assertThat(codec.encoded).isEqualTo(encodedByOld);
    assertThat(successor.encoded).isPositive();
    peer.expectSilence();
  }

  @Test
  void packetsWaitWhileTheDecoderIsReplaced() {
    FakeChannel incoming = beStreamedTo();
    incoming.receive(packet(0, 1));
    codecService.close();
    incoming.receive(packet(1, 2));
    stack.addService(AudioCodec.class, new FakeCodec());
    incoming.receive(packet(2, 3));
    assertThat(speaker.samples).containsExactly(1, 2, 3);
    assertThat(codec.decoded).isEqualTo(1);
  }

  @Test
  void aStreamOutlastsTheAbsenceOfItsOnlyCodec() {
    connectSource();
    playLongSong();
    codecService.close();
    advance(3000);
    peer.expect("09 14").accept("09");
    assertThat(stack.clock().pending()).isZero();
    stack.addService(AudioCodec.class, new FakeCodec());
    peer.expect("07 14");
  }

  @Test
  void aBetterCodecIsTriedFirstAndItsStreamFallsBackToSbc() {
    Registration better = stack.addService(AudioCodec.class, new FakeCodec("aac", 2), 10);
    startSource();
    connect(source);
    peer.acceptSignalling();
    peer.expect("01").accept("01 1408 1c08");
    peer.expect("0c 14").accept("0c" + OFFER);
    peer.expect("0c 1c").accept("0c 0100 0703000239");
    peer.expect("03 1c 0c 0100 0703000221").accept("03");
    peer.beOpened("1c");
    better.close();
    advance(2000);
    peer.expect("08 1c").accept("08");
    advance(200);
    assertThat(route()).as("the device keeps its place").isPresent();
    peer.beDiscoveredAsSink();
  }

  @Test
  void anEncoderThatThrowsClosesOnlyItsStream() {
    connectSource();
    FakeCodec broken =
        new FakeCodec() {
          @Override
          public Encoder encoder(byte[] configuration, int maxPayload, Settings settings) {
            throw new IllegalStateException("broken");
          }
        };
    stack.addService(AudioCodec.class, broken, 10);
    peer.expect("08 14").accept("08");
    assertThat(route()).isEmpty();
  }
}
