package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Sound;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code bt demo}, as a process. */
class DemoIT {
  private static final double SONG_SECONDS = 9.6;
  private static final double BAR_SECONDS = 1.6;

  /** The MIDI notes on which the melody begins each bar after the introduction. */
  private static final List<Integer> DOWNBEATS = List.of(76, 72, 69, 74, 76);

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void tellsItsStoryAndLeavesWhatTheCarHeard() throws IOException {
    long began = System.nanoTime();
    Job demo = bench.home().start("demo", "--out", "out");

    assertThat(demo.succeed())
        .containsSubsequence(
            "OFF → BLE_TURNING_ON → BLE_ON → TURNING_ON → ON",
            "finds Car",
            "and pair",
            "▶ Harbour Lights\n",
            "installs the bundle bt.lyrics",
            "updates the bundle bt.profile.a2dp",
            "measures a pause of",
            "presses pause",
            "‖ ",
            "presses play",
            "▶ 一路灯火陪我回家",
            "▶ Blue the dock, and home to stay",
            "ON → TURNING_OFF → BLE_ON → BLE_TURNING_OFF → OFF");
    assertThat(Duration.ofNanos(System.nanoTime() - began)).isLessThan(Duration.ofSeconds(30));
    assertThat(demo.err().text()).isEmpty();
    assertThat(demo.out().text())
        .containsSubsequence("▶ Every light knows the way", "presses pause")
        .containsPattern("(?s)▶ Harbour Lights.*gets a heart rate of \\d+ bpm.*▶ Blue the dock")
        .containsPattern("car +measures a pause of [1-9]\\d* ms .*, and 0 lost frames of [1-9]");

    Sound heard = Sound.readWav(bench.file("out/car.wav"));
    assertThat(heard.seconds()).isBetween(SONG_SECONDS, SONG_SECONDS + 0.5);
    assertThat(
            IntStream.rangeClosed(1, DOWNBEATS.size())
                .mapToObj(bar -> melodyNote(heard, bar * BAR_SECONDS + 0.07)))
        .containsExactlyElementsOf(DOWNBEATS);
  }

  /** The loudest note above the chords in the next tenth of a second. */
  private static int melodyNote(Sound sound, double seconds) {
    return IntStream.rangeClosed(66, 84)
        .boxed()
        .max(Comparator.comparingDouble(note -> strength(sound, seconds, note)))
        .orElseThrow();
  }

  private static double strength(Sound sound, double seconds, int note) {
    double step = 2 * Math.PI * 440 * Math.pow(2, (note - 69) / 12.0) / sound.rate();
    int first = (int) (seconds * sound.rate());
    double inPhase = 0;
    double quadrature = 0;
    for (int i = 0; i < sound.rate() / 10; i++) {
      inPhase += sound.at(first + i, 1) * Math.cos(step * i);
      quadrature += sound.at(first + i, 1) * Math.sin(step * i);
    }
    return Math.hypot(inPhase, quadrature);
  }
}
