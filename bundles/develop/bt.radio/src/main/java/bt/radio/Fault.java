package bt.radio;

import bt.api.radio.ControllerFaults;
import bt.api.radio.ControllerFaults.Place;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.function.BiConsumer;
import picocli.CommandLine;

/** One change to a controller's faults, as the command line spells it. */
@FunctionalInterface
interface Fault {
  String SPELLINGS =
      "drop=PERCENT, corrupt=PERCENT, delay=MS, stall, resume (for the air; for the line to the host, put"
          + " hci- before them), rate=BYTES_PER_SECOND, unplug, plug, out-of-range, in-range,"
          + " hardware-error[=CODE], seed=N, clear";

  void applyTo(ControllerFaults controller);

  /** Throws picocli's exception for wrong usage. */
  static Fault parse(String word) {
    String[] parts = word.strip().toLowerCase(Locale.ROOT).split("=", 2);
    Place place = parts[0].matches("hci-(drop|corrupt|delay|stall|resume)") ? Place.HCI : Place.AIR;
    String name = place == Place.HCI ? parts[0].substring("hci-".length()) : parts[0];
    return switch (parts.length == 1 ? name : name + "=") {
      case "drop=" -> with(share(word), (controller, share) -> controller.drop(place, share));
      case "corrupt=" -> with(share(word), (controller, share) -> controller.corrupt(place, share));
      case "delay=" -> with(millis(word), (controller, delay) -> controller.delay(place, delay));
      case "stall" -> controller -> controller.stall(place, true);
      case "resume" -> controller -> controller.stall(place, false);
      case "rate=" -> with((int) whole(word, Integer.MAX_VALUE), ControllerFaults::limitAirRate);
      case "unplug" -> ControllerFaults::unplug;
      case "plug" -> ControllerFaults::plugIn;
      case "out-of-range" -> with(false, ControllerFaults::setInRange);
      case "in-range" -> with(true, ControllerFaults::setInRange);
      case "hardware-error" -> with(0, ControllerFaults::hardwareError);
      case "hardware-error=" ->
          with((int) whole(word, Radio.LAST_ERROR_CODE), ControllerFaults::hardwareError);
      case "seed=" -> with(whole(word, Long.MAX_VALUE), ControllerFaults::seed);
      case "clear" -> ControllerFaults::clear;
      default -> throw wrong(word, "is no fault; use " + SPELLINGS);
    };
  }

  /** The value of a word such as {@code delay=20}. */
  static Duration millis(String word) {
    return Duration.ofMillis(whole(word, Radio.LONGEST_DELAY.toMillis()));
  }

  private static <T> Fault with(T value, BiConsumer<ControllerFaults, T> change) {
    return controller -> change.accept(controller, value);
  }

  private static double share(String word) {
    String percent = valueOf(word).replaceFirst("%$", "");
    if (!percent.matches("\\d*\\.?\\d+") || Double.parseDouble(percent) > 100) {
      throw wrong(word, "needs a percentage from 0 to 100");
    }
    return new BigDecimal(percent).movePointLeft(2).doubleValue();
  }

  private static long whole(String word, long most) {
    String digits = valueOf(word);
    if (!digits.matches("\\d+") || new BigDecimal(digits).compareTo(BigDecimal.valueOf(most)) > 0) {
      throw wrong(word, "needs a whole number from 0 to " + most);
    }
    return Long.parseLong(digits);
  }

  private static String valueOf(String word) {
    return word.substring(word.indexOf('=') + 1).strip();
  }

  private static CommandLine.TypeConversionException wrong(String word, String problem) {
    return new CommandLine.TypeConversionException("'" + word + "' " + problem);
  }

  /** For picocli. */
  final class Converter implements CommandLine.ITypeConverter<Fault> {
    @Override
    public Fault convert(String word) {
      return parse(word);
    }
  }
}
