package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Cockpit;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Rebuild;
import bt.itest.interop.harness.Rtp;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How long a car gets no audio when the phone's A2DP bundle is updated. */
class SwapPauseBenchmark {
  private static final String A2DP = "bt.profile.a2dp";
  private static final int UPDATES = 200;
  private static final int SONG_SECONDS = 480;

  private record Span(Instant from, Instant to) {}

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void measure() throws IOException {
    Cockpit cockpit = Cockpit.on(bench);
    Chord.lasting(SONG_SECONDS).writeWav(bench.file("chord.song"));
    cockpit.record("heard.song");
    Job play = cockpit.phone().start("play", "chord.song");
    Cockpit.awaitAudio(bench.file("heard.song"));

    List<Span> updates = new ArrayList<>();
    List<Span> controls = new ArrayList<>();
    for (int i = 0; i < UPDATES; i++) {
      updates.add(time(cockpit.phone(), "install", "--force", Rebuild.shipped(A2DP).toString()));
      controls.add(time(cockpit.phone(), "status"));
    }
    Cockpit.awaitAudio(bench.file("heard.song"));
    assertThat(play.isAlive()).as("the song outlasts the updates").isTrue();

    List<Instant> arrivals = Rtp.in(cockpit.car().stop()).stream().map(Rtp::time).toList();
    List<Double> pauses = longestGaps(arrivals, updates);
    Report.figure(
        "Longest gap in audio during an update, p50",
        "ms",
        Report.percentile(pauses, 50),
        Report.Target.NONE);
    Report.figure(
        "Longest gap in audio during an update, p99",
        "ms",
        Report.percentile(pauses, 99),
        Report.Target.atMost(50));
    Report.figure(
        "Longest gap in audio during `bt status`, p99",
        "ms",
        Report.percentile(longestGaps(arrivals, controls), 99),
        Report.Target.NONE);
  }

  private static Span time(Home home, String... command) {
    Instant from = Instant.now();
    home.bt(command);
    return new Span(from, Instant.now());
  }

  private static List<Double> longestGaps(List<Instant> arrivals, List<Span> spans) {
    return spans.stream()
        .map(
            span ->
                IntStream.range(1, arrivals.size())
                    .filter(i -> arrivals.get(i).isAfter(span.from()))
                    .takeWhile(i -> arrivals.get(i - 1).isBefore(span.to()))
                    .mapToObj(i -> Duration.between(arrivals.get(i - 1), arrivals.get(i)))
                    .max(Comparator.naturalOrder())
                    .orElseThrow())
        .map(gap -> gap.toNanos() / 1e6)
        .toList();
  }
}
