package bt.fuzz;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.regex.Pattern;

/** Finds the exceptions that a guard has caught and only logged. */
public final class LoggedFaults {
  private static final Logger OURS = Logger.getLogger("bt");
  private static final Pattern FAULT = Pattern.compile("java\\.[\\w.]+(Exception|Error)");

  private LoggedFaults() {}

  /** Runs the task with our log silenced, and throws if a line names an exception of the JDK. */
  public static void failOnAny(Runnable task) {
    List<String> faults = new ArrayList<>();
    Handler collector =
        new Handler() {
          @Override
          public void publish(LogRecord line) {
            String text = line.getMessage() + " " + line.getThrown();
            if (FAULT.matcher(text).find()) {
              faults.add(text);
            }
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    OURS.setUseParentHandlers(false);
    OURS.addHandler(collector);
    try {
      task.run();
    } finally {
      OURS.removeHandler(collector);
      OURS.setUseParentHandlers(true);
    }
    if (!faults.isEmpty()) {
      throw new AssertionError("logged: " + faults);
    }
  }
}
