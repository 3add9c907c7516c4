package bt.profile.a2dp;

import static bt.profile.a2dp.RecordingSink.packet;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.api.profile.Channel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Audio on its way from the media channel to applications. */
class SinkTest extends A2dpFixture {
  /** The speaker's 200 ms and our own 10, in tenths of a millisecond. */
  private static final String DELAY = "0834";

  private final RecordingSink speaker = new RecordingSink(Duration.ofMillis(200));

  @BeforeEach
  void startWithASpeaker() {
    stack.addService(AudioSink.class, speaker);
    startSink();
  }

  private void beStreamedTo() {
    peer.openSignalling();
    peer.openOurSink(DELAY);
    peer.ask("3007 08", "3207");
  }

  @Test
  void theDelayWithItsBuffersIsReportedBeforeWeOpen() {
    CompletableFuture<Void> done = connect(sink);
    peer.acceptSignalling();
    peer.expect("01").accept("01 1408 1800");
    peer.expect("0c 18").accept("0c" + OFFER);
    peer.expect("03 18 08" + CD).accept("03");
    peer.expect("0d 18" + DELAY).accept("0d");
    peer.beOpened("18");
    assertThat(done).isCompleted();
    assertThat(peer.media.priority()).isEqualTo(Channel.Priority.MEDIA);
    peer.expectSilence();
  }

  @Test
  void aChangedDelayIsReportedAndCapped() {
    beStreamedTo();
    stack.addService(AudioSink.class, new RecordingSink(Duration.ofMillis(50)));
    peer.expectSilence();
    stack.addService(AudioSink.class, new RecordingSink(Duration.ofMinutes(1)));
    peer.expect("0d 18 ffff");
    advance(60_000);
    assertThat(dumped(sink, "state")).as("a report may go unanswered").isEqualTo("STREAMING");
  }

  @Test
  void aSourceThatDidNotAskGetsNoDelayReport() {
    peer.openSignalling();
    peer.ask("1003 0818 0100 0703000021", "1203");
    peer.expectSilence();
  }

  @Test
  void audioReachesEverySinkThoughOneThrows() {
    AudioSink broken =
        (device, format, samples) -> {
          throw new IllegalStateException("broken");
        };
    stack.addService(AudioSink.class, broken, 10);
    beStreamedTo();
    peer.media.receive(packet(7, 11));
    assertThat(speaker.samples).containsExactly(11);
    assertThat(speaker.formats).containsExactly(PcmFormat.CD);
  }

  @Test
  void lostRepeatedAndDamagedPacketsAreCounted() {
    beStreamedTo();
    List.of(
            packet(0xFFFE, 1),
            packet(0xFFFF, 2),
            packet(0xFFFF, 2),
            packet(2, 3),
            "8060 0003 00000000 00000001 ff",
            "8060 00",
            "4060 0004 00000000 00000001 00090009",
            packet(4, 4))
        .forEach(peer.media::receive);
    assertThat(speaker.samples).containsExactly(1, 2, 3, 4);
    assertThat(Stream.of("lost", "repeated", "damaged").map(key -> dumped(sink, key)))
        .containsExactly(2L, 1L, 3L);
  }

  @Test
  void contributorsAnExtensionAndPaddingAreSkipped() {
    beStreamedTo();
    peer.media.receive("b160 0001 00000000 00000001 00000002 bede0001 aabbccdd 00050005 000003");
    assertThat(speaker.samples).containsExactly(5);
  }

  @Test
  void numbersMayStartAgainAfterASuspend() {
    beStreamedTo();
    peer.media.receive(packet(5, 1));
    peer.ask("4009 08", "4209");
    peer.media.receive(packet(6, 9));
    assertThat(speaker.stops).containsExactly(peer.address());
    peer.ask("5007 08", "5207");
    peer.media.receive(packet(0, 2));
    assertThat(speaker.samples).containsExactly(1, 2);
    assertThat(dumped(sink, "lost")).isEqualTo(0L);
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void sinksHearOfALostLink() {
    beStreamedTo();
    peer.device.dropLinks("connection timeout");
    assertThat(speaker.stops).containsExactly(peer.address());
    assertThat(streamEvents()).containsExactly("open", "streaming", "closed");
  }
}
