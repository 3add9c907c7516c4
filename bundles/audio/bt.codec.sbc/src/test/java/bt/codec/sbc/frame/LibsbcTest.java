package bt.codec.sbc.frame;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.PcmFormat;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds the codec against libsbc's tools in every mode, and prints the figures of docs/sbc.md. */
@Tag("interop")
class LibsbcTest {
  private static final int MAX_DIFFERENCE = 8;
  private static final double MAX_SNR_LOSS = 0.5;

  /** A whole number of frames in every mode, and longer than the filters' memory. */
  private static final int GAP = 384;

  /** Each signal's share of a stream, with the silent gap that follows it. */
  private static final int PART = 9 * GAP;

  private static final List<Signal> SIGNALS = List.of(Signal.values());

  private final Map<PcmFormat, short[]> programmes = new HashMap<>();
  private final Map<Signal, IntSummaryStatistics> differences = new EnumMap<>(Signal.class);
  private final Map<Signal, DoubleSummaryStatistics> gains = new EnumMap<>(Signal.class);
  private Libsbc libsbc;

  @BeforeEach
  void useFolder(@TempDir Path folder) {
    libsbc = new Libsbc(folder);
  }

  @Test
  void matchesLibsbcInEveryMode() throws Exception {
    Random random = new Random(1);
    for (FrameHeader mode : Streams.everyMode()) {
      int highest = Streams.maxBitpool(mode);
      compare(mode.withBitpool(random.nextInt(3, highest)));
      compare(mode.withBitpool(List.of(2, 31, 53, highest).get(random.nextInt(4))));
    }
    differences.forEach(
        (signal, lsb) -> System.out.printf("%s: decoders within %d LSB%n", signal, lsb.getMax()));
    gains.forEach(
        (signal, db) ->
            System.out.printf(
                "%s: SNR less sbcenc's %+.2f dB at worst, %+.2f dB on average%n",
                signal, db.getMin(), db.getAverage()));
  }

  @ParameterizedTest
  @EnumSource
  void decodersAgreeAtEveryBitpoolWithinOneStream(ChannelMode mode) throws Exception {
    for (int subbands : FrameHeader.SUBBANDS) {
      for (Allocation allocation : Allocation.values()) {
        FrameHeader header = new FrameHeader(48_000, mode, 12, subbands, allocation, 2);
        short[] music = Signal.MUSIC.samples(header.format(), 8 * header.pcmFrames());
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        for (int bitpool = 2; bitpool <= Streams.maxBitpool(header); bitpool++) {
          stream.write(Streams.encode(header.withBitpool(bitpool), music));
        }
        byte[] bytes = stream.toByteArray();
        assertThat(Streams.largestDifference(Streams.decode(bytes), libsbc.decode(bytes)))
            .as("%s", header)
            .isLessThanOrEqualTo(MAX_DIFFERENCE);
      }
    }
  }

  private void compare(FrameHeader header) throws Exception {
    short[] original = programmes.computeIfAbsent(header.format(), LibsbcTest::programme);
    byte[] theirs = libsbc.encode(header, original);
    byte[] ours = Streams.encode(header, original);
    assertThat(part(ours, Signal.SILENCE)).as("%s", header).isEqualTo(part(theirs, Signal.SILENCE));

    short[] reference = libsbc.decode(theirs);
    short[] byOurDecoder = Streams.decode(theirs);
    short[] byOurEncoder = libsbc.decode(ours);
    for (Signal signal : SIGNALS) {
      short[] decoded = part(byOurDecoder, signal);
      int difference = Streams.largestDifference(decoded, part(reference, signal));
      differences.computeIfAbsent(signal, s -> new IntSummaryStatistics()).accept(difference);
      if (signal == Signal.CLIPPING) {
        // Here sbcdec itself strays from the specification by more than the limit, and its
        // integers overflow at the lowest bitpools. So the formulas are the judge.
        short[] exact = new PlainDecoder(header, part(theirs, signal)).decode();
        assertThat(Streams.largestDifference(decoded, exact)).as("%s", header).isBetween(0, 1);
      } else {
        assertThat(difference).as("%s, %s", signal, header).isLessThanOrEqualTo(MAX_DIFFERENCE);
      }
      if (signal != Signal.SILENCE) {
        double gain =
            Streams.snr(header, part(original, signal), part(byOurEncoder, signal))
                - Streams.snr(header, part(original, signal), part(reference, signal));
        gains.computeIfAbsent(signal, s -> new DoubleSummaryStatistics()).accept(gain);
        assertThat(gain).as("%s, %s", signal, header).isGreaterThanOrEqualTo(-MAX_SNR_LOSS);
      }
    }
  }

  /** All signals in one stream, since starting the tools takes most of the time. */
  private static short[] programme(PcmFormat format) {
    int length = PART * format.channels();
    short[] all = new short[SIGNALS.size() * length];
    for (Signal signal : SIGNALS) {
      short[] samples = signal.samples(format, PART - GAP);
      System.arraycopy(samples, 0, all, SIGNALS.indexOf(signal) * length, samples.length);
    }
    return all;
  }

  private static short[] part(short[] all, Signal signal) {
    int length = all.length / SIGNALS.size();
    int start = SIGNALS.indexOf(signal) * length;
    return Arrays.copyOfRange(all, start, start + length);
  }

  private static byte[] part(byte[] all, Signal signal) {
    int length = all.length / SIGNALS.size();
    int start = SIGNALS.indexOf(signal) * length;
    return Arrays.copyOfRange(all, start, start + length);
  }
}
