package bt.console.command;

import picocli.CommandLine.TypeConversionException;

/** Whole numbers on the command line. */
final class Numbers {
  private Numbers() {}

  static int parse(String text, String unit, int least, int most) {
    int number = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    if (number < least || number > most) {
      throw new TypeConversionException(
          "'%s' is not a number of %s from %d to %d".formatted(text, unit, least, most));
    }
    return number;
  }
}
