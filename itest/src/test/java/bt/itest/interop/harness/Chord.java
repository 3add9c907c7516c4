package bt.itest.interop.harness;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A sound that never changes, so that any stretch of it suffers as much from a codec as another.
 */
public final class Chord {
  private static final int RATE = 44_100;
  private static final int LEVEL = 7_000;

  /** For each channel. Whole numbers with no common factor, so that it repeats once a second. */
  private static final int[][] HERTZ = {{262, 659, 3_137}, {331, 787, 4_187}};

  /** More than the delay of SBC's filters, which start from silence. */
  private static final int LEAD_IN = 256;

  private static final Sound SECOND = render();

  private Chord() {}

  public static Sound lasting(int seconds) {
    int length = SECOND.samples().length;
    short[] samples = new short[seconds * length];
    for (int i = 0; i < seconds; i++) {
      System.arraycopy(SECOND.samples(), 0, samples, i * length, length);
    }
    return new Sound(RATE, samples);
  }

  /** The signal-to-noise ratio in dB of each whole second of a recording, all at one offset. */
  public static List<Double> signalToNoise(Sound heard) {
    int delay =
        IntStream.range(0, LEAD_IN)
            .boxed()
            .max(Comparator.comparingDouble(shift -> signalToNoise(heard, 0, shift)))
            .orElseThrow();
    return IntStream.range(0, (heard.frames() - 2 * LEAD_IN) / RATE)
        .mapToObj(second -> signalToNoise(heard, second, delay))
        .toList();
  }

  private static double signalToNoise(Sound heard, int second, int delay) {
    double signal = 0;
    double noise = 0;
    for (int frame = LEAD_IN; frame < LEAD_IN + RATE; frame++) {
      for (int channel = 0; channel < Sound.CHANNELS; channel++) {
        double wanted = SECOND.at(frame % RATE, channel);
        double error = heard.at(second * RATE + frame + delay, channel) - wanted;
        signal += wanted * wanted;
        noise += error * error;
      }
    }
    return 10 * Math.log10(signal / noise);
  }

  private static Sound render() {
    short[] samples = new short[RATE * Sound.CHANNELS];
    for (int i = 0; i < samples.length; i++) {
      int frame = i / Sound.CHANNELS;
      double turn = 2 * Math.PI * frame / RATE;
      double sum =
          IntStream.of(HERTZ[i % Sound.CHANNELS]).mapToDouble(f -> Math.sin(f * turn)).sum();
      samples[i] = (short) (LEVEL * sum);
    }
    return new Sound(RATE, samples);
  }
}
