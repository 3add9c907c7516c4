package bt.itest.benchmark;

import bt.itest.benchmark.Report.Target;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Job;
import bt.itest.sample.load.Load;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a scan costs among 10,000 advertisers, beside 1,000. */
class ScanBenchmark {
  private static final int ROUNDS = 4;
  private static final int ROUND_REPORTS = 100_000;

  /** "The same", but for the noise between runs. */
  private static final Target THE_SAME = Target.atMost(1.2);

  private record Cost(double microseconds, double heapMib) {}

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void measure() throws Exception {
    Path radio = LoadedStack.radio(bench);
    Cost few = cost(radio, 1_000);
    Cost many = cost(radio, 10_000);
    String what = "Scanning 10,000 advertisers: ";
    Report.ratio(
        what + "CPU for a report",
        "µs",
        many.microseconds(),
        "1,000",
        few.microseconds(),
        THE_SAME);
    Report.ratio(what + "live heap", "MiB", many.heapMib(), "1,000", few.heapMib(), THE_SAME);
  }

  private Cost cost(Path radio, int advertisers) throws Exception {
    Path socket = bench.file("crowd" + advertisers + ".sock");
    try (Crowd crowd = new Crowd(advertisers, radio, socket);
        Job stack = LoadedStack.start(bench, socket)) {
      stack.type("scan");
      Await.until("the stack scans", crowd::isScanned);
      Usage usage = new Usage(stack.pid());
      // The first round warms the compiler.
      hear(crowd, stack, 0, ROUND_REPORTS);
      Duration before = usage.cpu();
      hear(crowd, stack, ROUND_REPORTS, (1 + ROUNDS) * ROUND_REPORTS);
      Duration spent = usage.cpu().minus(before);
      stack.type("heap");
      long heap = Long.parseLong(stack.out().await("^heap (\\d+)\\n"));
      return new Cost(spent.toNanos() / 1e3 / (ROUNDS * ROUND_REPORTS), heap / (double) (1 << 20));
    }
  }

  /** In bursts that the listener's queue holds, so that every report must reach it. */
  private static void hear(Crowd crowd, Job stack, int from, int to) throws IOException {
    for (int count = from + Load.STEP; count <= to; count += Load.STEP) {
      crowd.report(Load.STEP);
      LoadedStack.awaitReceived(stack, count);
    }
  }
}
