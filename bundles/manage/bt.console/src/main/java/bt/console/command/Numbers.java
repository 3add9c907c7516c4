package bt.console.command;

import java.time.Duration;
import picocli.CommandLine;

/** Whole numbers and lengths of time on the command line. */
public final class Numbers {
  public static final Duration NO_END = Duration.ofNanos(Long.MAX_VALUE);

  private Numbers() {}

  public static int parse(String text, String unit, int least, int most) {
    int number = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    if (number < least || number > most) {
      throw new CommandLine.TypeConversionException(
          "'%s' is not a number of %s from %d to %d".formatted(text, unit, least, most));
    }
    return number;
  }

  /** How long a command that could go on for ever is to run. */
  public static final class Seconds implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return Duration.ofSeconds(parse(text, "seconds", 1, 999_999_999));
    }
  }

  /** The length of a pairing window or a scan: a day at most. */
  public static final class Window implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return Duration.ofSeconds(parse(text, "seconds", 0, 86_400));
    }
  }
}
