package bt.codec.sbc.frame;

import bt.api.audio.PcmFormat;
import java.util.Random;

/** Test audio. The two channels of each signal are alike but not the same. */
public enum Signal {
  /** Up to half the sample rate, at -6 dB. Linear, so that no few frames decide its SNR. */
  SWEEP,
  /** Plucked chords that are rich in overtones, spread between the channels, with noisy drums. */
  MUSIC,
  /** Sines of 997 Hz and 440 Hz, from limit to limit. */
  FULL_SCALE,
  /** The sweep, from limit to limit. */
  FULL_SWEEP,
  /** Square waves from limit to limit, whose decoded edges overshoot and clip. */
  CLIPPING,
  /** White noise at -12 dB. */
  NOISE,
  SILENCE;

  private static final double[] CHORD = {110, 164.8, 220, 277.2, 329.6, 493.9, 740};

  /** Interleaved samples; always the same ones. */
  public short[] samples(PcmFormat format, int frames) {
    Random random = new Random(1);
    short[] samples = new short[frames * format.channels()];
    for (int i = 0; i < samples.length; i++) {
      int frame = i / format.channels();
      double level = level(frame, frames, format.sampleRate(), i % format.channels(), random);
      samples[i] = (short) Math.max(-32768, Math.min(Math.round(32768 * level), 32767));
    }
    return samples;
  }

  private double level(int frame, int frames, int rate, int channel, Random random) {
    double time = (double) frame / rate;
    return switch (this) {
      case SWEEP -> 0.5 * sine(0.25 * frame * frame / frames + 0.1 * channel);
      case FULL_SWEEP -> 2 * SWEEP.level(frame, frames, rate, channel, random);
      case MUSIC -> music(time, rate, channel, random);
      case FULL_SCALE -> sine((channel == 0 ? 997 : 440) * time);
      case CLIPPING -> Math.signum(sine((channel == 0 ? 441.3 : 1234.5) * time));
      case NOISE -> 0.25 * random.nextGaussian();
      case SILENCE -> 0;
    };
  }

  private static double music(double time, int rate, int channel, Random random) {
    double level = 0.15 * random.nextGaussian() * Math.exp(-60 * (time % 0.125));
    for (int note = 0; note < CHORD.length; note++) {
      double gain =
          (note % 2 == channel ? 0.1 : 0.06) * Math.exp(-6 * ((time + 0.03 * note) % 0.2));
      for (int overtone = 1; overtone <= 16 && overtone * CHORD[note] < rate / 2.0; overtone++) {
        level += gain / overtone * sine(overtone * CHORD[note] * time);
      }
    }
    return level;
  }

  private static double sine(double turns) {
    return Math.sin(2 * Math.PI * turns);
  }
}
