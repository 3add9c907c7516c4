package bt.itest.benchmark;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Prints a benchmark's results, as rows of a Markdown table. */
final class Figures {
  private Figures() {}

  static void heading(String title) {
    System.out.printf(
        "%n%s (%d processors, Java %s)%n%n| Case | Samples | p50 | p99 | Max |%n|---|---|---|---|---|%n",
        title, Runtime.getRuntime().availableProcessors(), Runtime.version().feature());
  }

  static void row(String name, List<Duration> samples) {
    List<Duration> sorted = samples.stream().sorted().toList();
    System.out.printf(
        "| %s | %d | %s | %s | %s |%n",
        name,
        sorted.size(),
        percentile(sorted, 50),
        percentile(sorted, 99),
        percentile(sorted, 100));
  }

  /** By nearest rank. */
  private static String percentile(List<Duration> sorted, int percent) {
    Duration sample = sorted.get((percent * sorted.size() + 99) / 100 - 1);
    return String.format(Locale.ROOT, "%.1f ms", sample.toNanos() / 1e6);
  }
}
