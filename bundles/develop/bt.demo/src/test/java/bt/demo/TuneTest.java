package bt.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TuneTest {
  @Test
  void theTuneIsAudibleAndNeverClicksOrOverflows() {
    short[] samples = Tune.render();
    assertThat(
            IntStream.range(0, samples.length).map(i -> Math.abs(samples[i])).max().orElseThrow())
        .isBetween(8000, 28_000);
    assertThat(
            IntStream.range(2, samples.length)
                .map(i -> Math.abs(samples[i] - samples[i - 2]))
                .max()
                .orElseThrow())
        .isLessThan(5000);
  }
}
