package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.FakeCodec.PACKET_FRAMES;
import static bt.profile.a2dp.RecordingSink.packet;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.audio.AudioCodec;
import bt.api.audio.AudioSink;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.testkit.FakeChannel;
import bt.testkit.FakeSwap;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Sources, sinks, codecs and watchers that block. A call is overdue after a second. */
class BlockingServiceTest extends A2dpFixture {
  private final RecordingSink speaker = new RecordingSink(Duration.ZERO);

  @Test
  void aSourceThatBlocksFromTheStartDelaysNoOther() {
    connectSource();
    CountingSource stuck = new CountingSource(PcmFormat.CD, 1000);
    stack.block(stuck);
    stack.addService(AudioSource.class, stuck, 10);
    play(new CountingSource(PcmFormat.CD, 1000));
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(values(0, 1000));
    advance(2000);
    peer.expect("09 14").accept("09");
    assertThat(stack.clock().pending()).as("nothing polls the source").isZero();
  }

  @Test
  void theNextSourcePlaysWhileOneBlocksMidSongAndThatGoesOnWhenItReturns() {
    connectSource();
    CountingSource first = play(new CountingSource(PcmFormat.CD, 20_000));
    stack.addService(AudioSource.class, new CountingSource(PcmFormat.CD, 10 * PACKET_FRAMES), -1);
    advance(100);
    List<Short> heard = peer.takeAudio();

    Registration blocked = stack.block(first);
    advance(900);
    peer.ask("4001", "4201 0600");
    assertThat(peer.media.hasSent()).isFalse();
    advance(200);
    assertThat(peer.takeSound()).isEqualTo(values(0, 10 * PACKET_FRAMES));

    swap();
    blocked.close();
    advance(1000);
    heard.addAll(peer.takeSound());
    assertThat(heard).isEqualTo(values(0, 20_000));
    peer.expectSilence();
  }

  @Test
  void whatASourceHandsOverPastTheDeadlineIsPlayedThoughItsSongEndedThere() {
    CountingSource song = new CountingSource(PcmFormat.CD, 200);
    AtomicInteger lateCalls = new AtomicInteger();
    // The fake never makes a call that is overdue, so this makes it and then calls it late.
    UnaryOperator<Object> lateAtTheEnd =
        answer ->
            ((CompletableFuture<?>) answer)
                .thenApply(
                    value -> {
                      if (song.position == song.length && lateCalls.getAndIncrement() == 0) {
                        throw new BluetoothException(BluetoothException.Reason.TIMEOUT, "late");
                      }
                      return value;
                    });
    UnaryOperator<Object> lateGuard = guard -> altering(Guarded.class, guard, "ask", lateAtTheEnd);
    stack.start(
        context ->
            new A2dpSourceProfile()
                .start(altering(ProfileContext.class, context, "guard", lateGuard)));
    peer.openSignalling();
    peer.openOurSource(ScriptedPeer.CD);
    play(song);
    advance(100);
    assertThat(lateCalls).hasPositiveValue();
    assertThat(peer.takeSound().stream().filter(sample -> sample != 0)).isEqualTo(values(0, 200));
  }

  @Test
  void whatASourceHandsOverDuringAnUpdateIsPlayedByTheSuccessor() {
    connectSource();
    CountingSource song = play(new CountingSource(PcmFormat.CD, 1000));
    Registration blocked = stack.block(song);
    advance(10);
    FakeSwap swap = beginSwap().parkAnyway();
    blocked.close();
    assertThat(song.position).isEqualTo(2 * PACKET_FRAMES);
    finish(swap);
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(values(0, 1000));
  }

  @Test
  void aSourceIsAskedForItsStateOnceForEachPacket() {
    List<String> calls = new ArrayList<>();
    connectSource();
    play(
        new CountingSource(PcmFormat.CD, 20_000) {
          @Override
          public boolean isPlaying() {
            calls.add("isPlaying");
            return super.isPlaying();
          }
        });
    peer.media.takeAll();
    calls.clear();
    advance(100);
    assertThat(calls).isNotEmpty().hasSameSizeAs(peer.media.takeAll());
  }

  @Test
  void aSinkThatBlocksHarmsNoOtherAndGetsABoundedBacklog() {
    RecordingSink stuck = new RecordingSink(Duration.ZERO);
    stack.addService(AudioSink.class, stuck, 10);
    beStreamedTo();
    Registration blocked = stack.block(stuck);
    List<Integer> all = IntStream.range(0, 1100).boxed().toList();
    all.forEach(i -> peer.media.receive(packet(i, i)));
    peer.ask("4009 08", "4209");
    assertThat(speaker.samples).isEqualTo(all);
    assertThat(speaker.stops).hasSize(1);

    blocked.close();
    assertThat(stuck.samples).isEqualTo(all.subList(0, 1024));
    assertThat(stuck.stops).hasSize(1);
    assertThat(stack.counter("unwritten-packets")).isEqualTo(76);
  }

  @Test
  void aSlowDecoderLosesNothingToABurstAnUpdateOrASuspend() {
    beStreamedTo();
    Registration blocked = stack.block(codec);
    List<Integer> all = IntStream.range(0, 100).boxed().toList();
    all.forEach(i -> peer.media.receive(packet(i, i)));
    peer.ask("4009 08", "4209");
    assertThat(speaker.stops).isEmpty();
    FakeSwap swap = beginSwap().parkAnyway();
    blocked.close();
    finish(swap);
    assertThat(speaker.samples).isEqualTo(all);
    assertThat(speaker.stops).hasSize(1);
  }

  @Test
  void aDecoderMayUseItsArrayAgain() {
    short[] samples = new short[2];
    stack.addService(
        AudioCodec.class,
        new FakeCodec() {
          @Override
          public Decoder decoder(byte[] configuration) {
            return payload -> {
              samples[0] = payload[1];
              return samples;
            };
          }
        },
        1);
    beStreamedTo();
    Registration blocked = stack.block(speaker);
    peer.media.receive(packet(0, 1));
    peer.media.receive(packet(1, 2));
    blocked.close();
    assertThat(speaker.samples).containsExactly(1, 2);
  }

  @Test
  void aPacketThatIsBeingEncodedAtAnUpdateIsSentOnce() {
    connectSource();
    play(new CountingSource(PcmFormat.CD, 1000));
    Registration blocked = stack.block(codec);
    advance(10);
    FakeSwap swap = beginSwap().parkAnyway();
    blocked.close();
    finish(swap);
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(values(0, 1000));
  }

  @Test
  void streamsInBothDirectionsWaitForACodecThatBlocksAndLoseNothing() {
    beStreamedTo();
    FakeChannel incoming = peer.media;
    startSource();
    peer.beDiscoveredAsSink();
    peer.accept("03");
    peer.beOpened("14");
    play(new CountingSource(PcmFormat.CD, 1000));
    Registration blocked = stack.block(codec);
    incoming.receive(packet(0, 1));
    advance(1500);
    incoming.receive(packet(1, 2));
    assertThat(dumped(source, "codec")).isEqualTo("sbc (missing)");
    blocked.close();
    advance(100);
    assertThat(speaker.samples).containsExactly(1, 2);
    assertThat(peer.takeSound()).isEqualTo(values(0, 1000));
    peer.expectSilence();
  }

  @Test
  void aStreamWhoseOptionalCodecStaysBlockedFallsBackToSbc() {
    FakeCodec better = new FakeCodec("aac", 2);
    stack.addService(AudioCodec.class, better, 10);
    startSource();
    peer.openSignalling();
    peer.ask("10 03 0c 14 0100 0703000221", "12 03");
    peer.ask("20 06 0c", "22 06");
    peer.media = peer.device.open(ScriptedPeer.PSM);
    playLongSong();
    stack.block(better);
    advance(2500);
    peer.expect("09 14").accept("09");
    advance(600);
    peer.expect("08 14").accept("08");
    advance(200);
    peer.beDiscoveredAsSink();
  }

  @Test
  void aCodecThatIsLateWithItsNameIsOfferedWhenItReturns() {
    Registration blocked = stack.block(codec);
    startSource();
    assertFailed(connect(source), "no audio codec");
    blocked.close();
    peer.openSignalling();
    peer.ask("1001", "1201 0400");
  }

  @Test
  void aWatcherOfTheOutputThatBlocksHarmsNoOther() {
    List<String> heard = new ArrayList<>();
    Runnable stuck = () -> heard.add("stuck");
    connectSource();
    stack.block(stuck);
    output().watch(stuck);
    output().watch(() -> heard.add("other"));
    playLongSong();
    assertThat(heard).containsExactly("other");
  }

  /** The object, but with what one of its methods returns changed. */
  private static <T> T altering(
      Class<T> type, Object real, String name, UnaryOperator<Object> change) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              Object result = method.invoke(real, arguments);
              return method.getName().equals(name) ? change.apply(result) : result;
            }));
  }

  private void beStreamedTo() {
    stack.addService(AudioSink.class, speaker);
    startSink();
    peer.openSignalling();
    peer.openOurSink("0064");
    peer.ask("3007 08", "3207");
  }
}
