package bt.profile.a2dp.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResamplerTest {
  private static final double AMPLITUDE = 30_000;

  private static short[] tone(int hertz, int rate) {
    short[] second = new short[rate];
    for (int i = 0; i < rate; i++) {
      second[i] = (short) Math.round(ideal(hertz, rate, i));
    }
    return second;
  }

  private static double ideal(int hertz, int rate, int frame) {
    return AMPLITUDE * Math.sin(2 * Math.PI * hertz * frame / rate);
  }

  private static short[] convert(short[] in, int from, int to, int channels, int framesAtOnce) {
    Resampler resampler = new Resampler(from, to, channels);
    SampleQueue out = new SampleQueue();
    for (int at = 0; at < in.length; at += framesAtOnce * channels) {
      short[] part = Arrays.copyOfRange(in, at, Math.min(in.length, at + framesAtOnce * channels));
      resampler.convert(part, part.length / channels, out);
    }
    resampler.drain(out);
    return Arrays.copyOf(out.array(), out.size());
  }

  /** How far the difference from an ideal tone lies below a full tone, away from the ends. */
  private static double decibelsOfError(short[] out, int hertz, int rate) {
    double power =
        IntStream.range(1000, out.length - 1000)
            .mapToDouble(i -> Math.pow(out[i] - ideal(hertz, rate, i), 2))
            .average()
            .orElseThrow();
    return 10 * Math.log10(power / (AMPLITUDE * AMPLITUDE / 2));
  }

  @ParameterizedTest
  @CsvSource({
    "48000, 44100, 1000",
    "48000, 44100, 19000",
    "44100, 48000, 19000",
    "8000, 44100, 3400",
    "11025, 48000, 4700",
    "16000, 44100, 6800",
    "22050, 44100, 9000",
    "32000, 44100, 13700",
    "88200, 48000, 20000",
    "96000, 44100, 18900",
    "192000, 44100, 15000",
    "768000, 44100, 15000",
    "44101, 48000, 15000"
  })
  void aToneKeepsItsLengthPhaseAndPurity(int from, int to, int hertz) {
    short[] out = convert(tone(hertz, from), from, to, 1, 512);
    assertThat(out).hasSize(to);
    assertThat(decibelsOfError(out, hertz, to)).isLessThan(-85);
  }

  @ParameterizedTest
  @CsvSource({"48000, 22300", "96000, 30000"})
  void whatLiesAboveHalfTheNewRateIsRemoved(int from, int hertz) {
    short[] out = convert(tone(hertz, from), from, 44_100, 1, 512);
    assertThat(decibelsOfError(out, 0, 44_100)).isLessThan(-85);
  }

  @Test
  void channelsStayApartHoweverTheInputIsCut() {
    short[] left = tone(440, 48_000);
    short[] stereo = new short[2 * left.length];
    for (int i = 0; i < left.length; i++) {
      stereo[2 * i] = left[i];
    }
    short[] whole = convert(left, 48_000, 44_100, 1, left.length);
    short[] expected = new short[2 * whole.length];
    for (int i = 0; i < whole.length; i++) {
      expected[2 * i] = whole[i];
    }
    assertThat(convert(stereo, 48_000, 44_100, 2, 7)).isEqualTo(expected);
  }

  @Test
  void overshootIsClippedNotWrapped() {
    short[] loud = new short[1000];
    Arrays.fill(loud, Short.MAX_VALUE);
    short[] out = convert(loud, 22_050, 44_100, 1, 512);
    assertThat(IntStream.range(0, out.length).map(i -> out[i]).min().orElseThrow()).isPositive();
  }
}
