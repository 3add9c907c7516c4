package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.RecordingSink.packet;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static bt.profile.a2dp.ScriptedPeer.PSM;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.AudioCodec;
import bt.api.audio.AudioSink;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.testkit.FakeSwap;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Updates of the bundle at chosen moments. {@link RandomPeerTest} has all the others. */
class HandoverTest extends A2dpFixture {
  private final RecordingSink speaker = new RecordingSink(Duration.ZERO);

  @Test
  void aSwapAtEveryStepOfOurSetUpGoesUnseen() {
    startSource();
    connect(source);
    peer.acceptSignalling();
    swap();
    peer.expect("01").accept("01 1408");
    swap();
    peer.expect("0c 14").accept("0c" + OFFER);
    swap();
    peer.expect("03 14 04" + CD).accept("03");
    swap();
    peer.beOpened("14");
    swap();
    stack.addService(AudioSource.class, new CountingSource(PcmFormat.CD, 1000));
    swap();
    peer.expect("07 14").accept("07");
    swap();
    advance(1100);
    swap();
    peer.expectSilence();
    advance(100);
    swap();
    peer.expect("09 14").accept("09");
    swap();
    assertThat(peer.takeSound()).isEqualTo(values(0, 1000));
    assertThat(streamEvents()).containsExactly("open", "streaming", "open");
    assertThat(source.isConnected(peer.address())).isTrue();
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aSwapAtEveryStepOfThePeersSetUpGoesUnseen() {
    stack.addService(AudioSink.class, speaker);
    startSink();
    peer.openSignalling();
    swap();
    peer.signalling.receive("14 02 03 08 18");
    swap();
    peer.ask("1c" + CD, "12 03");
    swap();
    peer.expect("0d 18 0064").accept("0d");
    swap();
    peer.ask("20 06 08", "22 06");
    swapUnready();
    peer.media = peer.device.open(PSM);
    peer.ask("30 07 08", "32 07");
    FakeSwap swap = beginSwap().park();
    peer.media.receive(packet(7, 1));
    finish(swap);

    swap();
    peer.media.receive(packet(7, 1));
    swap();
    peer.media.receive(packet(9, 2));
    swap();
    peer.expectSilence();
    assertThat(speaker.samples).containsExactly(1, 2);
    assertThat(speaker.stops).isEmpty();
    assertThat(dumped(sink, "repeated")).isEqualTo(1L);
    assertThat(dumped(sink, "lost")).isEqualTo(1L);
  }

  @Test
  void itIsNotReadyWhileAFutureIsOpenAndAsksAgainIfItMustGo() {
    startSource();
    peer.device.holdSearches();
    connect(source);
    swapUnready();
    peer.device.answerSearches();
    peer.device.takeConnect();
    swapUnready();
    peer.acceptSignalling();
    peer.beDiscoveredAsSink();
    peer.accept("03");
    peer.expect("06 14").accept("06");
    peer.device.takeConnect();
    swapUnready();
    peer.device.takeConnect().accept();
    assertThat(route()).isPresent();
    assertThat(beginSwap().isReady()).isTrue();
  }

  @Test
  void theTimeSpentParkedIsMadeUpAndTheNumbersRunOn() {
    connectSource();
    CountingSource song = playLongSong();
    advance(100);
    FakeSwap swap = beginSwap().park();
    int position = song.position;
    advance(100);
    assertThat(song.position).isEqualTo(position);
    finish(swap);
    List<byte[]> packets = peer.media.takeAll();
    assertThat(packets).hasSize(61);
    for (int i = 0; i < packets.size(); i++) {
      assertThat(Hex.of(packets.get(i)))
          .startsWith(String.format("8060%04x%08x00000001%04x", i, 147 * i, 147 * i + 1));
    }
  }

  @Test
  void theActiveDeviceAndItsDelayStay() {
    ScriptedPeer older = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
    startSource();
    peer.openSignalling();
    older.openSignalling();
    older.openOurSource(CD);
    peer.openOurSource(CD);
    peer.ask("30 0d 04 0bb8", "32 0d");
    swap();
    assertThat(route().orElseThrow().device()).isEqualTo(peer.address());
    assertThat(route().orElseThrow().delay()).isEqualTo(Duration.ofMillis(300));
    peer.device.dropLinks("gone");
    assertThat(route().orElseThrow().device()).isEqualTo(older.address());
  }

  @Test
  void aDecoderOutlivesAnUpdateAndANewCodecsGetsTheLastFrameAndTheFragmentsSince() {
    List<String> payloads = new ArrayList<>();
    class Fragmenting extends FakeCodec {
      @Override
      public Decoder decoder(byte[] configuration) {
        payloads.clear();
        return payload -> {
          payloads.add(Hex.of(payload).substring(2, 4));
          return payload[1] % 2 == 0 ? samplesOf(payload) : new short[0];
        };
      }
    }
    stack.addService(AudioCodec.class, new Fragmenting(), 1);
    startSink();
    peer.openSignalling();
    peer.openOurSink("0064");
    peer.ask("3007 08", "3207");
    for (int i = 1; i <= 5; i++) {
      peer.media.receive(packet(i, i));
    }
    swap();
    assertThat(payloads).containsExactly("01", "02", "03", "04", "05");
    stack.addService(AudioCodec.class, new Fragmenting(), 2);
    assertThat(payloads).containsExactly("03", "04", "05");
  }

  @Test
  void anEncoderOutlivesAnUpdate() {
    connectSource();
    playLongSong();
    swap();
    advance(100);
    assertThat(peer.media.takeAll()).hasSize(codec.encoded);
  }

  @Test
  void aRoleThatTheSuccessorLacksClosesItsStream() {
    startSource();
    startSink();
    peer.openSignalling();
    peer.openOurSink("0064");
    stack.swap(new A2dpSourceProfile());
    peer.expect("08 18");
  }

  @Test
  void aRoleThatIsNewInTheSuccessorSetsUpItsStream() {
    connectSource();
    stack.swap(new A2dpSourceProfile(), new A2dpSinkProfile());
    peer.expect("01");
  }

  private void swapUnready() {
    FakeSwap swap = beginSwap();
    assertThat(swap.isReady()).isFalse();
    finish(swap.parkAnyway());
  }
}
