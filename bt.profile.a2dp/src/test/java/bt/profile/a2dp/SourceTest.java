package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.FakeCodec.PACKET_FRAMES;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.AudioOutput;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Audio on its way from a source to the media channel. */
class SourceTest extends A2dpFixture {
  @BeforeEach
  void connectToASink() {
    connectSource();
  }

  @Test
  void packetsCarryRtpHeadersThatCountFrames() {
    playLongSong();
    advance(4);
    assertThat(peer.media.takeHex()).startsWith("8060" + "0000" + "00000000" + "00000001" + "0001");
    assertThat(peer.media.takeHex()).startsWith("8060" + "0001" + "00000093" + "00000001" + "0094");
  }

  @Test
  void aSongArrivesWholeThenTheStreamIsSuspendedAndNoTimerRuns() {
    play(new CountingSource(PcmFormat.CD, 10_000));
    advance(1000);
    List<Short> audio = peer.takeAudio();
    assertThat(audio.subList(0, 10_000)).isEqualTo(values(0, 10_000));
    assertThat(audio.subList(10_000, audio.size()))
        .as("silence to push the end through a codec's filters")
        .hasSizeBetween(128, 2 * PACKET_FRAMES)
        .containsOnly((short) 0);
    peer.expectSilence();
    advance(500);
    peer.expect("09 14").accept("09");
    assertThat(stack.clock().pending()).isZero();
    assertThat(streamEvents()).containsExactly("open", "streaming", "open");
  }

  @Test
  void pacingDoesNotDrift() {
    // 25 frames take no whole number of nanoseconds, and 200,000 packets would show that.
    stack.set("a2dp.payload.max", "100");
    CountingSource song = playLongSong();
    for (int second = 1; second <= 120; second++) {
      advance(1000);
      peer.media.takeAll();
      assertThat(song.position).isEqualTo(second * 44_100 + 25);
    }
  }

  @Test
  void noSampleIsLostOrRepeatedAcrossAShortPause() {
    CountingSource song = play(new CountingSource(PcmFormat.CD, 20_000));
    advance(100);
    song.setPlaying(false);
    advance(900);
    List<Short> heard = peer.takeSound();
    song.setPlaying(true);
    assertThat(peer.takeAudio()).as("no burst for the paused time").hasSize(PACKET_FRAMES);
    advance(1000);
    assertThat(heard).isEqualTo(values(0, heard.size()));
    assertThat(peer.takeSound()).isEqualTo(values(heard.size() + PACKET_FRAMES, 20_000));
    peer.expectSilence();
  }

  @Test
  void resumingWhileSuspendIsUnansweredWaitsForTheNextStart() {
    CountingSource song = play(new CountingSource(PcmFormat.CD, 20_000));
    song.setPlaying(false);
    advance(2000);
    List<Short> heard = peer.takeSound();
    peer.expect("09 14");
    song.setPlaying(true);
    advance(100);
    assertThat(peer.media.hasSent()).isFalse();
    peer.accept("09");
    peer.expect("07 14").accept("07");
    advance(1000);
    heard.addAll(peer.takeSound());
    assertThat(heard).isEqualTo(values(0, 20_000));
  }

  @Test
  void aSourceWithNothingReadyIsWaitedForWithoutAGap() {
    CountingSource song = new CountingSource(PcmFormat.CD, 1000);
    song.ready = 200;
    play(song);
    advance(3000);
    song.ready = 1000;
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(values(0, 1000));
  }

  @Test
  void aSlowLinkMakesAFileWaitAndNoFloodFollows() {
    peer.media.stall();
    CountingSource song = playLongSong();
    advance(5000);
    assertThat(peer.media.queued()).isEqualTo(3);
    assertThat(song.position).isEqualTo(3 * PACKET_FRAMES);
    assertThat(stack.clock().pending()).isZero();
    peer.media.resume();
    List<Short> burst = peer.takeAudio();
    assertThat(burst).isEqualTo(values(0, burst.size()));
    assertThat(burst).hasSizeBetween(6615, 6615 + 4 * PACKET_FRAMES);
  }

  @Test
  void aSlowLinkMakesALiveSourceDropItsOldestAudioAndCountIt() {
    CountingSource song = new CountingSource(PcmFormat.CD, 25_000);
    song.live = true;
    peer.media.stall();
    play(song);
    advance(500);
    assertThat(song.position).as("read by the clock").isBetween(21_000, 22_200);
    peer.media.drain(3);
    assertThat(peer.takeAudio()).isEqualTo(values(0, 3 * PACKET_FRAMES));
    peer.media.resume();
    int dropped = ((Long) dumped(source, "droppedFrames")).intValue();
    assertThat(dropped).isBetween(14_700, 15_500);
    int next = 3 * PACKET_FRAMES + dropped;
    assertThat(peer.media.takeHex()).startsWith(String.format("80600003%08x", next));
    advance(500);
    assertThat(peer.takeSound()).isEqualTo(values(next + PACKET_FRAMES, 25_000));
  }

  @Test
  void aLiveSourceThatFallsSilentLosesNothing() {
    CountingSource song = new CountingSource(PcmFormat.CD, 20_000);
    song.live = true;
    song.ready = 1000;
    play(song);
    advance(2000);
    song.ready = 20_000;
    advance(1000);
    assertThat(peer.takeSound()).isEqualTo(values(0, 20_000));
  }

  @Test
  void suspendWaitsForQueuedAudio() {
    peer.media.stall();
    play(new CountingSource(PcmFormat.CD, 100));
    advance(5000);
    peer.expectSilence();
    peer.media.resume();
    advance(1200);
    peer.expect("09 14");
  }

  @Test
  void payloadsAreAtMost663BytesByDefault() {
    assertThat(codec.maxPayload).isEqualTo(663);
    stack.set("a2dp.payload.max", "5000");
    assertThat(codec.maxPayload).as("the peer's MTU less the RTP header").isEqualTo(1009);
  }

  @Test
  void theHighestRankedSourceThatPlaysIsHeard() {
    CountingSource music = playLongSong();
    CountingSource chime = new CountingSource(PcmFormat.CD, 4410);
    stack.addService(AudioSource.class, chime, 10);
    advance(99);
    assertThat(music.position).isEqualTo(PACKET_FRAMES);
    advance(20);
    assertThat(chime.position).isEqualTo(4410);
    assertThat(music.position).isGreaterThan(PACKET_FRAMES);
  }

  @Test
  void aSourceThatThrowsIsSetAsideUntilItPlaysAnew() {
    CountingSource music = playLongSong();
    CountingSource broken =
        new CountingSource(PcmFormat.CD, 1) {
          @Override
          public int read(short[] samples, int frames) {
            throw new IllegalStateException("broken");
          }
        };
    stack.addService(AudioSource.class, broken, 10);
    advance(500);
    assertThat(stack.counter("failed-sources")).isEqualTo(1);
    assertThat(peer.takeAudio()).hasSizeGreaterThan(22_000).isEqualTo(values(0, music.position));
    stack.run(() -> broken.setPlaying(false));
    stack.run(() -> broken.setPlaying(true));
    advance(10);
    assertThat(stack.counter("failed-sources")).isEqualTo(2);
  }

  @Test
  void theNewestConnectedSinkGetsTheAudio() {
    CountingSource song = playLongSong();
    ScriptedPeer second = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
    second.openSignalling();
    second.openOurSource(CD);
    second.expect("07 14").accept("07");
    advance(1500);
    peer.expect("09 14").accept("09");
    assertThat(route().orElseThrow().device()).isEqualTo(second.address());
    assertThat(peer.takeSound()).isEqualTo(values(0, PACKET_FRAMES));
    assertThat(second.takeAudio()).isEqualTo(values(PACKET_FRAMES, song.position));

    second.device.dropLinks("gone");
    peer.expect("07 14");
    assertThat(route().orElseThrow().device()).isEqualTo(peer.address());
  }

  @Test
  void aDelayReportReachesTheOutputsWatchers() {
    List<Duration> seen = new ArrayList<>();
    AudioOutput output = stack.service(AudioOutput.class).orElseThrow();
    output.watch(
        () -> {
          throw new IllegalStateException("a broken watcher");
        });
    output.watch(() -> seen.add(route().orElseThrow().delay()));
    peer.ask("100d 04 0bb8", "120d");
    assertThat(seen).containsExactly(Duration.ofMillis(300));
  }

  @Test
  void aSinkThatSuspendsUsOrRefusesStartIsLeftAloneForAWhile() {
    CountingSource song = playLongSong();
    peer.ask("1009 04", "1209");
    advance(2999);
    peer.expectSilence();
    advance(1);
    peer.expect("07 14").reject("07 14 31");
    peer.expectSilence();
    advance(3000);
    peer.expect("07 14").accept("07");
    assertThat(peer.takeAudio()).hasSize(2 * PACKET_FRAMES).isEqualTo(values(0, song.position));
  }

  @Test
  void aStreamThatTheSinkStartsInSilenceIsSuspendedAgain() {
    peer.ask("1007 04", "1207");
    advance(1200);
    peer.expect("09 14");
  }

  @Test
  void aSinkWithoutSuspendStaysStreaming() {
    play(new CountingSource(PcmFormat.CD, 100));
    advance(2000);
    peer.expect("09 14").reject("09 14 19");
    peer.media.takeAll();
    assertThat(stack.clock().pending()).isZero();
    stack.addService(AudioSource.class, new CountingSource(PcmFormat.CD, 100));
    assertThat(peer.takeSound()).isEqualTo(values(0, 100));
    peer.expectSilence();
  }
}
