package bt.profile.a2dp.source;

import bt.api.state.Kept;
import java.math.BigInteger;

/**
 * Changes the sample rate with a Kaiser-windowed sinc filter. Positions are exact fractions, so it
 * does not drift, and the output is aligned with the input.
 */
@Kept
final class Resampler {
  /** Half the filter's length, in frames of the lower rate. */
  private static final int REACH = 48;

  /** As a part of the lower rate: the stop band then begins at half that rate. */
  private static final double CUTOFF = 0.47;

  /** For a stop band at about -90 dB. */
  private static final double KAISER_BETA = 9;

  /** Ratios that need more phases than this interpolate between two. */
  private static final int PHASE_LIMIT = 320;

  private final int channels;

  /** Each output frame moves on by step / unit input frames. */
  private final int step;

  private final int unit;
  private final int reach;
  private final float[][] phases;
  private final float[] blended;
  private final SampleQueue history = new SampleQueue();

  /** How far the next output frame lies past the centre of the history's first window. */
  private int fraction;

  /** For an update to fill, filter and all. */
  Resampler() {
    this(1, 1, 1);
  }

  Resampler(int fromRate, int toRate, int channels) {
    this.channels = channels;
    int common = BigInteger.valueOf(fromRate).gcd(BigInteger.valueOf(toRate)).intValue();
    step = fromRate / common;
    unit = toRate / common;
    double narrowing = Math.min(1, (double) toRate / fromRate);
    reach = (int) Math.ceil(REACH / narrowing);
    int count = Math.min(unit, PHASE_LIMIT);
    phases = new float[count + 1][];
    for (int phase = 0; phase <= count; phase++) {
      phases[phase] = kernel((double) phase / count, reach, 2 * CUTOFF * narrowing);
    }
    blended = new float[2 * reach];
    reset();
  }

  /** Takes frames, and appends all the output that they complete. */
  void convert(short[] samples, int frames, SampleQueue out) {
    history.add(samples, frames * channels);
    produce(out);
  }

  /** Appends the output that still waited for later input, and starts afresh. */
  void drain(SampleQueue out) {
    history.addSilence(reach * channels);
    produce(out);
    reset();
  }

  private void reset() {
    history.discard(history.size());
    history.addSilence((reach - 1) * channels);
    fraction = 0;
  }

  private void produce(SampleQueue out) {
    short[] samples = history.array();
    int lastStart = history.size() / channels - 2 * reach;
    int start = 0;
    while (start <= lastStart) {
      float[] weights = weights();
      for (int channel = 0; channel < channels; channel++) {
        float sum = 0;
        for (int tap = 0, at = start * channels + channel; tap < weights.length; tap++) {
          sum += weights[tap] * samples[at];
          at += channels;
        }
        out.add((short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, Math.round(sum))));
      }
      fraction += step;
      start += fraction / unit;
      fraction %= unit;
    }
    history.discard(start * channels);
  }

  private float[] weights() {
    long scaled = (long) fraction * (phases.length - 1);
    int phase = (int) (scaled / unit);
    if (scaled % unit == 0) {
      return phases[phase];
    }
    float share = (float) (scaled % unit) / unit;
    for (int tap = 0; tap < blended.length; tap++) {
      blended[tap] = phases[phase][tap] + share * (phases[phase + 1][tap] - phases[phase][tap]);
    }
    return blended;
  }

  private static float[] kernel(double offset, int reach, double bandwidth) {
    float[] weights = new float[2 * reach];
    double peak = bessel(KAISER_BETA);
    for (int tap = 0; tap < weights.length; tap++) {
      double distance = tap - (reach - 1) - offset;
      double angle = Math.PI * bandwidth * distance;
      double sinc = angle == 0 ? 1 : Math.sin(angle) / angle;
      double edge = distance / reach;
      double window = bessel(KAISER_BETA * Math.sqrt(1 - edge * edge)) / peak;
      weights[tap] = (float) (bandwidth * sinc * window);
    }
    return weights;
  }

  /** The modified Bessel function of the first kind and order zero, by its power series. */
  private static double bessel(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-10 * sum; k++) {
      term *= x * x / (4.0 * k * k);
      sum += term;
    }
    return sum;
  }
}
