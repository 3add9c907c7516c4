package bt.transport.serial;

import java.io.IOException;
import java.util.Optional;

/** Why the system would not open a port, and what the user can do about it. */
enum OpenFailure {
  MISSING("there is no such port", "plug the controller in, or check the port's name"),
  DENIED("permission denied", "join the port's group (often dialout) and log in again"),
  BUSY("the port is in use", "stop what holds it (another bt, btattach, hciattach, a terminal)"),
  NOT_SERIAL("it is not a serial port", "name a device such as /dev/ttyUSB0"),
  SETTINGS(
      "the port does not take these settings", "try another baud rate, or add noflow or noparity");

  private static final int EPERM = 1;
  private static final int ENOENT = 2;
  private static final int ENXIO = 6;
  private static final int EAGAIN = 11;
  private static final int EACCES = 13;
  private static final int EBUSY = 16;
  private static final int ENODEV = 19;
  private static final int EISDIR = 21;
  private static final int EINVAL = 22;
  private static final int ENOTTY = 25;
  private static final int BSD_EAGAIN = 35;

  private static final int WINDOWS_FILE_NOT_FOUND = 2;
  private static final int WINDOWS_PATH_NOT_FOUND = 3;
  private static final int WINDOWS_ACCESS_DENIED = 5;
  private static final int WINDOWS_INVALID_PARAMETER = 87;

  private final String cause;
  private final String cure;

  OpenFailure(String cause, String cure) {
    this.cause = cause;
    this.cure = cure;
  }

  /** Reads jSerialComm's error code for a device file that exists. */
  static Optional<OpenFailure> ofPosix(int code) {
    return switch (code) {
      case ENXIO, ENODEV -> Optional.of(MISSING);
      case EPERM, EACCES -> Optional.of(DENIED);
      // jSerialComm gives ENOENT's number for a port that this process holds already.
      case ENOENT, EAGAIN, BSD_EAGAIN, EBUSY -> Optional.of(BUSY);
      case EISDIR, ENOTTY -> Optional.of(NOT_SERIAL);
      case EINVAL -> Optional.of(SETTINGS);
      default -> Optional.empty();
    };
  }

  static Optional<OpenFailure> ofWindows(int code) {
    return switch (code) {
      case WINDOWS_FILE_NOT_FOUND, WINDOWS_PATH_NOT_FOUND -> Optional.of(MISSING);
      case WINDOWS_ACCESS_DENIED -> Optional.of(BUSY);
      case WINDOWS_INVALID_PARAMETER -> Optional.of(SETTINGS);
      default -> Optional.empty();
    };
  }

  IOException explain(SerialSpec spec) {
    return spec.failure(cause, cure);
  }
}
