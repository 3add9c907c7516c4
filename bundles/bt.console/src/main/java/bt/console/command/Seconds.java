package bt.console.command;

import java.time.Duration;
import picocli.CommandLine;

/** Lengths of time on the command line. */
final class Seconds {
  private Seconds() {}

  static Duration parse(String text, int least, int most) {
    int seconds = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    if (seconds < least || seconds > most) {
      throw new CommandLine.TypeConversionException(
          "'%s' is not a number of seconds from %d to %d".formatted(text, least, most));
    }
    return Duration.ofSeconds(seconds);
  }

  /** The length of a search. */
  static final class OfScan implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return parse(text, 1, 60);
    }
  }

  /** The length of a pairing window: a day at most. */
  static final class OfWindow implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return parse(text, 0, 86_400);
    }
  }
}
