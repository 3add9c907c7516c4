package bt.console.command;

import java.time.Duration;
import picocli.CommandLine;

/** Lengths of time on the command line. */
final class Seconds {
  static final Duration NO_END = Duration.ofNanos(Long.MAX_VALUE);

  private Seconds() {}

  static Duration parse(String text, int least, int most) {
    return Duration.ofSeconds(Numbers.parse(text, "seconds", least, most));
  }

  /** How long a command that could go on for ever is to run. */
  static final class OfStream implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return parse(text, 1, 999_999_999);
    }
  }

  /** The length of a pairing window or a scan: a day at most. */
  static final class OfWindow implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return parse(text, 0, 86_400);
    }
  }
}
