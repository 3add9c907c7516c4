package bt.itest.interop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A tune with other notes in each channel, between two seconds of silence in which the peer's audio
 * system can start and drain.
 */
public final class Song {
  private static final int NOTES_A_SECOND = 4;
  private static final int LEVEL = 10_000;
  private static final double LEAST_DECIBELS = 20;

  private final int rate;
  private final int notes;
  private final int noteFrames;
  private final Sound sound;

  /** A song whose tune lasts this many seconds. */
  public Song(int rate, int seconds) {
    this.rate = rate;
    notes = seconds * NOTES_A_SECOND;
    noteFrames = rate / NOTES_A_SECOND;
    short[] samples = new short[(seconds + 2) * rate * Sound.CHANNELS];
    for (int frame = 0; frame < notes * noteFrames; frame++) {
      for (int channel = 0; channel < Sound.CHANNELS; channel++) {
        samples[(rate + frame) * Sound.CHANNELS + channel] = sample(frame, channel);
      }
    }
    sound = new Sound(rate, samples);
  }

  public Sound sound() {
    return sound;
  }

  /** Whether a recording reaches from the tune's first note past its last. */
  public boolean fitsIn(Sound heard) {
    return onset(heard) + (notes + 1) * noteFrames <= heard.frames();
  }

  /**
   * Checks every note, sample by sample, at one offset. A packet that is lost or repeated shifts
   * the rest and so fails, as do swapped channels and a wrong level.
   */
  public void assertHeardIn(Sound heard) {
    assertThat(heard.rate()).as("the recording's rate").isEqualTo(rate);
    assertThat(fitsIn(heard)).as("%.2f s of recording hold the tune", heard.seconds()).isTrue();
    int guess = onset(heard) - onset(sound);
    int offset =
        IntStream.rangeClosed(guess - rate / 100, guess + rate / 100)
            .boxed()
            .max(Comparator.comparingDouble(shift -> signalToNoise(0, heard, shift)))
            .orElseThrow();
    for (int note = 0; note < notes; note++) {
      assertThat(signalToNoise(note, heard, offset))
          .as("signal to noise in dB of note %d of %d", note + 1, notes)
          .isGreaterThan(LEAST_DECIBELS);
    }
  }

  private short sample(int frame, int channel) {
    int semitone = (frame / noteFrames * 7 + channel * 5) % 23;
    double hertz = 262 * Math.pow(2, semitone / 12.0);
    int age = frame % noteFrames;
    double fade = Math.min(1, Math.min(age, noteFrames - age) / (rate * 0.01));
    return (short) (LEVEL * fade * Math.sin(2 * Math.PI * hertz * age / rate));
  }

  private double signalToNoise(int note, Sound heard, int offset) {
    double signal = 0;
    double noise = 0;
    int first = rate + note * noteFrames;
    for (int frame = first; frame < first + noteFrames; frame++) {
      for (int channel = 0; channel < Sound.CHANNELS; channel++) {
        double wanted = sound.at(frame, channel);
        double error = heard.at(frame + offset, channel) - wanted;
        signal += wanted * wanted;
        noise += error * error;
      }
    }
    return 10 * Math.log10(signal / noise);
  }

  private static int onset(Sound sound) {
    return IntStream.range(0, sound.frames())
        .filter(frame -> Math.abs(sound.at(frame, 0)) > LEVEL / 4)
        .findFirst()
        .orElse(sound.frames());
  }
}
