package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Sources whose format is not the stream's. */
class FormatTest extends A2dpFixture {
  private static final PcmFormat DAT = new PcmFormat(48_000, 2);
  private static final String RECONFIGURE_TO_48K = "05 14 0703000011";

  private void assertResampled() {
    peer.expect("07 14").accept("07");
    advance(500);
    // The filter rings for less than its reach after the song's abrupt end.
    assertThat(peer.takeSound()).hasSizeBetween(4410, 4410 + 48);
    assertThat(route().orElseThrow().format()).isEqualTo(PcmFormat.CD);
  }

  private void offerSongAt48k() {
    stack.addService(AudioSource.class, new CountingSource(DAT, 4800));
  }

  @Test
  void monoIsHeardOnBothChannels() {
    connectSource();
    play(new CountingSource(new PcmFormat(44_100, 1), 1000));
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(values(0, 1000));
  }

  @Test
  void stereoIsMixedForAMonoSink() {
    startSource();
    peer.openSignalling();
    peer.openOurSource("0100 0703000028");
    play(
        new CountingSource(PcmFormat.CD, 2) {
          @Override
          public int read(short[] samples, int frames) {
            System.arraycopy(new short[] {32767, 32767, 100, -50}, 0, samples, 0, 4);
            setPlaying(false);
            return 2;
          }
        });
    assertThat(peer.media.takeHex().substring(24)).startsWith("7fff" + "0019" + "0000");
  }

  @Test
  void anotherRateIsResampledByDefault() {
    connectSource();
    offerSongAt48k();
    assertResampled();
  }

  @Test
  void aChangeOfRateBetweenSongsLeavesNoGapAndLosesNothing() {
    connectSource();
    CountingSource song = new CountingSource(DAT, 5800);
    song.ready = 4800;
    play(song);
    advance(200);
    song.format = PcmFormat.CD;
    song.ready = 5800;
    advance(200);
    List<Short> heard = peer.takeSound();
    assertThat(heard.subList(4410, heard.size())).isEqualTo(values(4800, 5800));
  }

  @Test
  void followingTheSourceSuspendsReconfiguresAndStarts() {
    stack.set("a2dp.rate", "source");
    connectSource();
    CountingSource song = playLongSong();
    song.format = DAT;
    song.length = 1000;
    advance(200);
    assertThat(peer.takeSound()).isEqualTo(values(0, FakeCodec.PACKET_FRAMES));
    peer.expect("09 14").accept("09");
    peer.expect(RECONFIGURE_TO_48K).accept("05");
    peer.expect("07 14").accept("07");
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(values(FakeCodec.PACKET_FRAMES, 1000));
    assertThat(route().orElseThrow().format()).isEqualTo(DAT);
  }

  @Test
  void aRejectedReconfigureFallsBackToResampling() {
    stack.set("a2dp.rate", "source");
    connectSource();
    offerSongAt48k();
    peer.expect(RECONFIGURE_TO_48K).reject("05 00 19");
    assertResampled();
  }

  @Test
  void theQuirkNoReconfigureIsObeyed() {
    stack.set("a2dp.rate", "source");
    peer.device.withQuirk("no-reconfigure");
    connectSource();
    offerSongAt48k();
    assertResampled();
  }

  @Test
  void aSinkThatConfiguredUsIsAskedWhetherItHasTheRate() {
    stack.set("a2dp.rate", "source");
    startSource();
    peer.openSignalling();
    peer.openOurSource(CD);
    offerSongAt48k();
    peer.expect("02 14").accept("02 0100 0703000021");
    assertResampled();
  }
}
