package bt.profile.avrcp.support;

import bt.api.BluetoothException;
import bt.api.io.Text;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Failures that no caller waits for. */
public final class Log {
  private static final Logger LOGGER = System.getLogger("bt.profile.avrcp");

  private Log() {}

  /** For what a device may well lack or refuse. */
  public static void debug(String operation, Throwable failure) {
    Throwable cause = BluetoothException.from(failure).getCause();
    if (cause instanceof RuntimeException && !(cause instanceof BluetoothException)) {
      // No device is to blame for this one.
      warn(operation, new BluetoothException(BluetoothException.Reason.FAILED, cause.toString()));
    } else {
      log(Level.DEBUG, operation, failure);
    }
  }

  /** The same, to end a future with. */
  public static <T> Function<Throwable, @Nullable T> debugging(String operation) {
    return failure -> {
      debug(operation, failure);
      return null;
    };
  }

  static void warn(String operation, Throwable failure) {
    log(Level.WARNING, operation, failure);
  }

  private static void log(Level level, String operation, Throwable failure) {
    LOGGER.log(
        level,
        () -> Text.printable("" + BluetoothException.from(failure).during(operation).getMessage()));
  }
}
