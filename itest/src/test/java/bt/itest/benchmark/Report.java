package bt.itest.benchmark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.Locale;
import java.util.function.DoublePredicate;

/** The table that itest/benchmark prints at the end. A missed target is a row, and no failure. */
final class Report {
  private static final Path FILE =
      Path.of(System.getProperty("bt.root"), "itest/target/benchmarks.md");

  /** What a figure is held to. */
  record Target(String text, DoublePredicate isMetBy) {
    static final Target NONE = new Target("", figure -> true);

    static Target atMost(double limit) {
      return new Target("at most " + number(limit), figure -> figure <= limit);
    }

    static Target atLeast(double limit) {
      return new Target("at least " + number(limit), figure -> figure >= limit);
    }

    private String verdict(double figure) {
      return text.isEmpty() ? "" : text + (isMetBy.test(figure) ? ": met" : ": MISSED");
    }
  }

  private Report() {}

  /** Ours beside a peer. The target is for ours divided by theirs. */
  static void ratio(
      String what, String unit, double ours, String peer, double theirs, Target target) {
    row(
        what,
        number(ours) + " " + unit,
        peer + ": " + number(theirs) + " " + unit,
        String.format(Locale.ROOT, "%.2f", ours / theirs),
        target.verdict(ours / theirs));
  }

  /** A figure that has no peer. */
  static void figure(String what, String unit, double ours, Target target) {
    row(what, number(ours) + " " + unit, "", "", target.verdict(ours));
  }

  /** By nearest rank. */
  static double percentile(Collection<? extends Number> samples, int percent) {
    double[] sorted = samples.stream().mapToDouble(Number::doubleValue).sorted().toArray();
    return sorted[(percent * sorted.length + 99) / 100 - 1];
  }

  private static String number(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  private static void row(String... cells) {
    String row = "| " + String.join(" | ", cells) + " |\n";
    System.out.print(row);
    try {
      Files.writeString(FILE, row, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
