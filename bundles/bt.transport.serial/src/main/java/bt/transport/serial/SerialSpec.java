package bt.transport.serial;

import bt.api.io.Text;
import java.io.IOException;
import java.util.regex.Pattern;

/**
 * A transport setting of the form {@value #FORM}.
 *
 * @param text the setting as the user wrote it
 * @param flowControl whether RTS/CTS is used
 */
record SerialSpec(String text, String port, int baud, boolean flowControl) {
  /** The rate at which most controllers come out of reset. */
  static final int DEFAULT_BAUD = 115_200;

  private static final String PREFIX = "serial:";
  private static final String FORM = "serial:PORT[,BAUD][,noflow]";
  private static final String EXAMPLE = "write it like serial:/dev/ttyUSB0,1000000";
  private static final Pattern BAUD = Pattern.compile("[1-9]\\d{0,8}");

  static SerialSpec parse(String text) throws IOException {
    String[] parts = text.substring(text.indexOf(':') + 1).split(",", -1);
    if (!text.startsWith(PREFIX) || parts[0].isBlank()) {
      throw failure(text, "it is not " + FORM, EXAMPLE);
    }
    int baud = 0;
    boolean flowControl = true;
    for (int i = 1; i < parts.length; i++) {
      String option = parts[i].strip();
      if (option.equalsIgnoreCase("noflow")) {
        flowControl = false;
      } else if (option.equalsIgnoreCase("h5")) {
        throw failure(
            text, "H5 (three-wire) is not supported", "set the controller to H4 and leave out h5");
      } else if (!BAUD.matcher(option).matches()) {
        throw failure(text, "'" + option + "' is neither a baud rate nor noflow", EXAMPLE);
      } else if (baud != 0) {
        throw failure(text, "it has two baud rates", EXAMPLE);
      } else {
        baud = Integer.parseInt(option);
      }
    }
    return new SerialSpec(text, parts[0].strip(), baud == 0 ? DEFAULT_BAUD : baud, flowControl);
  }

  /** The one line that a user sees. */
  IOException failure(String cause, String cure) {
    return failure(text, cause, cure);
  }

  private static IOException failure(String text, String cause, String cure) {
    return new IOException(Text.printable("cannot open " + text + ": " + cause + "; " + cure));
  }
}
