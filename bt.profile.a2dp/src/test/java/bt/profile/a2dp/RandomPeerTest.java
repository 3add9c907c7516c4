package bt.profile.a2dp;

import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static bt.profile.a2dp.ScriptedPeer.PSM;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.audio.AudioCodec;
import bt.api.audio.AudioSink;
import bt.api.audio.AudioSource;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.profile.Channel;
import bt.testkit.FakeChannel;
import bt.testkit.FakeProfileContext;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Whatever happens in whatever order, nothing throws, no request hangs and nothing is left. */
class RandomPeerTest {
  private static final List<String> COMMANDS =
      List.of(
          "01",
          "030414" + CD,
          "030818" + CD,
          "0604",
          "0608",
          "0704",
          "0708",
          "0904",
          "0908",
          "0804",
          "0808",
          "0a04",
          "0a08",
          "0504 0703000011",
          "0508 0703000018",
          "0d04 0100");

  @Test
  void seededDisorderLeavesNothingBehind() {
    int streamed = 0;
    for (int seed = 0; seed < 300; seed++) {
      Run run = new Run(seed);
      try {
        run.play();
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("seed " + seed, e);
      }
      streamed += run.streamEvents().contains("streaming") ? 1 : 0;
    }
    assertThat(streamed).as("runs that got as far as audio").isGreaterThan(150);
  }

  @Test
  void aSwapAfterEveryStepChangesNothingThatThePeerOrAnApplicationSees() {
    for (int seed = 0; seed < 40; seed++) {
      List<String> swapped = new Run(seed).transcript(true);
      List<String> plain = new Run(seed).transcript(false);
      for (int step = 0; step < plain.size(); step++) {
        assertThat(swapped.get(step))
            .as("step %d of seed %d", step, seed)
            .isEqualTo(plain.get(step));
      }
    }
  }

  private static final class Run extends A2dpFixture {
    private final Random random;
    private final List<FakeChannel> channels = new ArrayList<>();
    private final List<CompletableFuture<?>> requests = new ArrayList<>();
    private final CountingSource song = new CountingSource(PcmFormat.CD, Integer.MAX_VALUE);
    private final List<String> signals = new ArrayList<>();
    private Registration presentCodec = codecService;
    private boolean restartsSource = true;

    Run(int seed) {
      random = new Random(seed);
    }

    void play() {
      stack.set("a2dp.rate", "source");
      stack.addService(AudioSource.class, song);
      startSource();
      startSink();
      for (int i = 0; i < 300; i++) {
        step();
      }
      song.setPlaying(false);
      advance(120_000);
      assertThat(requests).allMatch(CompletableFuture::isDone);
      peer.device.dropLinks("the end");
      assertThat(source.running().dump()).containsEntry("devices", Map.of());
      assertThat(peer.device.connectedProfiles()).isEmpty();
      assertThat(route()).isEmpty();
      assertThat(stack.clock().pending()).isZero();
    }

    /** All that was sent, heard, reported and dumped, a line for each step. */
    List<String> transcript(boolean swapping) {
      RecordingSink speaker = new RecordingSink(Duration.ZERO);
      restartsSource = false;
      stack.set("a2dp.rate", random.nextBoolean() ? "source" : "44100");
      stack.addService(AudioSource.class, song);
      stack.addService(AudioSink.class, speaker);
      startSource();
      startSink();
      List<String> lines = new ArrayList<>();
      for (int i = 0; i < 300; i++) {
        step();
        anyChannel()
            .filter(channel -> channel.priority() == Channel.Priority.MEDIA)
            .ifPresent(channel -> channel.receive(RecordingSink.packet(random.nextInt(40), 1)));
        // A successor looks at all its services, so the plain run must too: the song's format
        // changes without notice.
        stack.addService(AudioCodec.class, codec, -1).close();
        stack.run(() -> song.setPlaying(song.isPlaying()));
        if (swapping && !peer.device.hasConnect()) {
          swap();
        }
        List<Integer> audio =
            channels.stream()
                .filter(channel -> channel.priority() == Channel.Priority.MEDIA)
                .flatMap(channel -> channel.takeAll().stream())
                .map(Arrays::hashCode)
                .toList();
        lines.add(
            List.of(
                    signals,
                    audio.hashCode(),
                    channels.stream().map(FakeChannel::isOpen).toList(),
                    speaker.samples.size(),
                    speaker.stops.size(),
                    stack.events().size(),
                    route(),
                    source.isConnected(peer.address()),
                    source.running().dump(),
                    sink.running().dump())
                .toString());
        signals.clear();
      }
      return lines;
    }

    private void step() {
      channels.removeIf(channel -> !channel.isOpen());
      FakeProfileContext role = random.nextBoolean() ? source : sink;
      switch (random.nextInt(44)) {
        case 0, 1 -> requests.add(connect(role));
        case 2 -> requests.add(disconnect(role));
        case 3, 4 -> channels.add(peer.device.open(PSM));
        case 5 -> anyChannel().ifPresent(channel -> channel.closeFromPeer("whim"));
        case 6 -> anyChannel().ifPresent(channel -> channel.receive(noise()));
        case 7 -> advance(random.nextInt(3000));
        case 8 -> stack.run(() -> song.setPlaying(random.nextInt(3) > 0));
        case 9 -> song.format = new PcmFormat(random.nextBoolean() ? 44_100 : 48_000, 2);
        case 10 -> {
          presentCodec.close();
          answer();
          presentCodec = stack.addService(AudioCodec.class, new FakeCodec());
        }
        case 11 -> restart(role);
        case 40, 41 ->
            requests.add(
                output()
                    .prefer(
                        peer.address(),
                        CodecPreference.NONE.withSampleRate(
                            random.nextBoolean() ? 44_100 : 48_000)));
        case 42 -> stack.set("a2dp.codecs", random.nextBoolean() ? "sbc" : "*");
        case 12, 13, 14, 15, 16, 17 ->
            signalling()
                .ifPresent(
                    channel ->
                        channel.receive("f0" + COMMANDS.get(random.nextInt(COMMANDS.size()))));
        default -> answer();
      }
      stack.settle();
    }

    private void restart(FakeProfileContext role) {
      // Swaps match the roles by the order of their start.
      if (!restartsSource && role.equals(source)) {
        return;
      }
      role.stop();
      if (role.equals(source)) {
        startSource();
      } else {
        startSink();
      }
    }

    private void answer() {
      if (peer.device.hasConnect()) {
        channels.add(peer.device.takeConnect().accept());
        return;
      }
      for (byte[] packet : signalling().map(FakeChannel::takeAll).orElse(List.of())) {
        signals.add(Hex.of(packet));
        if ((packet[0] & 0x0F) == 0) {
          String signal = Hex.of(packet).substring(2, 4);
          String result =
              Map.of("01", "1408 1800", "02", OFFER, "0c", OFFER).getOrDefault(signal, "");
          channels.get(0).receive(random.nextInt(10) == 0 ? "03" + signal : "02" + signal + result);
        }
      }
    }

    private byte[] noise() {
      byte[] bytes = new byte[random.nextInt(16)];
      random.nextBytes(bytes);
      return bytes;
    }

    private Optional<FakeChannel> signalling() {
      return channels.stream().findFirst();
    }

    private Optional<FakeChannel> anyChannel() {
      return channels.stream().skip(random.nextInt(3)).findFirst();
    }
  }
}
