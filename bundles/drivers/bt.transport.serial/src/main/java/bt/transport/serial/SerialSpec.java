package bt.transport.serial;

import bt.api.io.Text;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A transport setting of the form {@value #FORM}.
 *
 * @param text the setting as the user wrote it
 */
record SerialSpec(String text, String port, OptionalInt baud, Set<String> options) {
  /** The rate at which most controllers come out of reset. */
  private static final int COLD_BAUD = 115_200;

  /** The rates that carry audio on a Raspberry Pi, with RTS/CTS and without. */
  private static final int AUDIO_BAUD = 921_600;

  private static final int CAREFUL_AUDIO_BAUD = 460_800;

  /** Where firmware, or an earlier setting, may have left a controller. */
  private static final List<Integer> USUAL_BAUDS =
      List.of(
          COLD_BAUD,
          AUDIO_BAUD,
          1_000_000,
          3_000_000,
          CAREFUL_AUDIO_BAUD,
          2_000_000,
          1_500_000,
          4_000_000);

  private static final String H5 = "h5";
  private static final String NO_FLOW = "noflow";
  private static final String NO_PARITY = "noparity";
  private static final String PREFIX = "serial:";
  private static final String FORM = "serial:PORT[,BAUD][,h5][,noflow][,noparity]";
  private static final String EXAMPLE = "write it like serial:/dev/ttyUSB0,1000000";
  private static final Pattern BAUD = Pattern.compile("[1-9]\\d{0,8}");

  static SerialSpec parse(String text) throws IOException {
    String[] parts = text.substring(text.indexOf(':') + 1).split(",", -1);
    if (!text.startsWith(PREFIX) || parts[0].isBlank()) {
      throw failure(text, "it is not " + FORM, EXAMPLE);
    }
    OptionalInt baud = OptionalInt.empty();
    Set<String> options = new HashSet<>();
    for (int i = 1; i < parts.length; i++) {
      String option = parts[i].strip().toLowerCase(Locale.ROOT);
      if (List.of(H5, NO_FLOW, NO_PARITY).contains(option)) {
        options.add(option);
      } else if (!BAUD.matcher(option).matches()) {
        throw failure(
            text, "'" + parts[i].strip() + "' is not a baud rate, h5, noflow or noparity", EXAMPLE);
      } else if (baud.isPresent()) {
        throw failure(text, "it has two baud rates", EXAMPLE);
      } else {
        baud = OptionalInt.of(Integer.parseInt(option));
      }
    }
    return new SerialSpec(text, parts[0].strip(), baud, Set.copyOf(options));
  }

  boolean h5() {
    return options.contains(H5);
  }

  /** Whether RTS/CTS is used. H5 has three wires, and its window for flow control. */
  boolean flowControl() {
    return !h5() && !options.contains(NO_FLOW);
  }

  boolean evenParity() {
    return h5() && !options.contains(NO_PARITY);
  }

  int firstBaud() {
    return baud.orElse(COLD_BAUD);
  }

  int wantedBaud() {
    return h5() ? firstBaud() : baud.orElse(flowControl() ? AUDIO_BAUD : CAREFUL_AUDIO_BAUD);
  }

  /** H5 repeats its own messages, at the one rate. */
  List<Integer> likelyBauds() {
    return h5()
        ? List.of(firstBaud())
        : Stream.concat(Stream.of(firstBaud(), wantedBaud()), USUAL_BAUDS.stream())
            .distinct()
            .toList();
  }

  /** The one line that a user sees. */
  IOException failure(String cause, String cure) {
    return failure(text, cause, cure);
  }

  private static IOException failure(String text, String cause, String cure) {
    return new IOException(Text.printable("cannot open " + text + ": " + cause + "; " + cure));
  }
}
