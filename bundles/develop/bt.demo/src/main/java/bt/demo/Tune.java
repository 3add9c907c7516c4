package bt.demo;

import bt.api.audio.AudioFiles;
import bt.api.audio.PcmFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * The demo's song: a music box over plucked chords, with a lyric line for each bar but the first.
 */
final class Tune {
  static final String TITLE = "Harbour Lights";
  static final Duration BAR = Duration.ofMillis(1600);
  static final List<String> LINES =
      List.of(
          "Evening rolls across the bay",
          "晚风轻轻吹过海港",
          "Every light knows the way",
          "一路灯火陪我回家",
          "Blue the dock, and home to stay");

  private static final PcmFormat FORMAT = PcmFormat.CD;
  private static final int BEATS = 8;
  private static final int BEAT_FRAMES = (int) FORMAT.framesIn(BAR) / BEATS;

  /** MIDI notes, eight to a bar. 0 lets the last one ring. */
  private static final int[][] MELODY = {
    {0, 0, 0, 0, 0, 0, 67, 72},
    {76, 76, 79, 76, 74, 72, 74, 0},
    {72, 72, 76, 72, 69, 67, 69, 0},
    {69, 72, 77, 0, 76, 74, 72, 0},
    {74, 74, 76, 79, 81, 79, 74, 0},
    {76, 74, 72, 0, 0, 0, 0, 0}
  };

  /** C, C, A minor, F, G and C, each as root, fifth, octave and tenth. */
  private static final int[][] CHORDS = {
    {48, 55, 60, 64},
    {48, 55, 60, 64},
    {45, 52, 57, 60},
    {41, 48, 53, 57},
    {43, 50, 55, 59},
    {48, 55, 60, 64}
  };

  static final Duration LENGTH = BAR.multipliedBy(MELODY.length);

  private Tune() {}

  /** Writes the song and its lyrics into a folder, and gives the song's file. */
  static Path save(AudioFiles files, Path folder) throws IOException {
    StringBuilder lyrics = new StringBuilder("[ar:Bluedock]\n");
    for (int i = 0; i < LINES.size(); i++) {
      double seconds = BAR.multipliedBy(i + 1).toMillis() / 1000.0;
      lyrics.append(String.format(Locale.ROOT, "[00:%05.2f]%s%n", seconds, LINES.get(i)));
    }
    Files.writeString(folder.resolve(TITLE + ".lrc"), lyrics);
    Path song = folder.resolve(TITLE + ".wav");
    short[] samples = render();
    try (AudioFiles.Output output = files.create(song, FORMAT)) {
      output.write(samples, samples.length / 2);
    }
    return song;
  }

  /** Stereo samples at 44.1 kHz. */
  static short[] render() {
    short[] samples = new short[2 * (int) FORMAT.framesIn(LENGTH)];
    for (int bar = 0; bar < MELODY.length; bar++) {
      boolean last = bar == MELODY.length - 1;
      for (int beat = 0; beat < BEATS; beat++) {
        int start = (bar * BEATS + beat) * BEAT_FRAMES;
        if (MELODY[bar][beat] != 0) {
          pluck(samples, start, MELODY[bar][beat], 5500, 7500);
        }
        if (!last || beat < CHORDS[bar].length) {
          pluck(samples, start, CHORDS[bar][beat % CHORDS[bar].length], 4000, 2500);
        }
      }
    }
    return samples;
  }

  /** Adds a note of three partials, the higher ones dying sooner, at a level for each side. */
  private static void pluck(short[] samples, int start, int note, int left, int right) {
    double step = 2 * Math.PI * 440 * Math.pow(2, (note - 69) / 12.0) / FORMAT.sampleRate();
    // A recurrence stands in for sin(), which would take seconds on a small device.
    double twiceCosine = 2 * Math.cos(step);
    double twiceSine = 2 * Math.sin(step);
    double decay = Math.exp(-3.0 / FORMAT.sampleRate());
    int frames = Math.min(5 * BEAT_FRAMES, samples.length / 2 - start);
    double sine = 0;
    double previous = -Math.sin(step);
    double level = 1;
    for (int i = 0; i < frames; i++) {
      double next = twiceCosine * sine - previous;
      double cosine = (next - previous) / twiceSine;
      double second = 2 * sine * cosine;
      double third = sine * (3 - 4 * sine * sine);
      double edges = Math.min(1, Math.min(i / 200.0, (frames - i) / 2000.0));
      double value = edges * level * (sine + level * (0.4 * second + level * 0.2 * third));
      int at = 2 * (start + i);
      samples[at] = (short) (samples[at] + value * left);
      samples[at + 1] = (short) (samples[at + 1] + value * right);
      previous = sine;
      sine = next;
      level *= decay;
    }
  }
}
