package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.text.MessageFormat;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** Where {@link System.Logger} writes: standard error, one line a message. */
public final class Log extends System.LoggerFinder {
  private static final boolean DEBUG =
      !List.of("", "0").contains(System.getenv().getOrDefault("BT_DEBUG", ""));
  private static final String FELIX_ERROR = "ERROR : ";
  private static final String LEVEL = "bt.log.level";

  /** For the service loader. */
  public Log() {}

  static boolean isDebug() {
    return DEBUG;
  }

  /**
   * Sets the level, and takes over {@code System.out} and {@code System.err}, where Felix and
   * careless bundles print.
   */
  static void install(Level least) {
    System.setProperty(LEVEL, (DEBUG ? Level.DEBUG : least).name());
    Logger logger = System.getLogger("bt.launcher");
    PrintStream stray =
        new PrintStream(new StrayOutput(line -> logStray(logger, line), DEBUG), true, UTF_8);
    System.setOut(stray);
    System.setErr(stray);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> logger.log(Level.ERROR, thread.getName() + " died", failure));
  }

  private static void logStray(Logger logger, String line) {
    boolean isError = line.startsWith(FELIX_ERROR);
    logger.log(
        isError ? Level.ERROR : Level.WARNING,
        isError ? line.substring(FELIX_ERROR.length()) : line);
  }

  /** Prints the stack trace, if the user asked for such. */
  static void trace(Throwable failure) {
    if (DEBUG) {
      StringWriter text = new StringWriter();
      failure.printStackTrace(new PrintWriter(text));
      text.toString().lines().forEach(line -> Terminal.STANDARD.line(line.replace("\t", "    ")));
    }
  }

  @Override
  public Logger getLogger(String name, Module module) {
    Level least = Level.valueOf(System.getProperty(LEVEL, Level.WARNING.name()));
    // The JDK's own debugging is of no use to ours.
    return new Lines(name, module.isNamed() ? Level.WARNING : least);
  }

  private record Lines(String name, Level least) implements Logger {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HH:mm:ss.SSS");

    @Override
    public String getName() {
      return name;
    }

    @Override
    public boolean isLoggable(Level level) {
      return level != Level.OFF && level.getSeverity() >= least.getSeverity();
    }

    @Override
    public void log(
        Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
      if (!isLoggable(level)) {
        return;
      }
      Terminal.STANDARD.line(
          TIME.format(LocalTime.now(ZoneId.systemDefault()))
              + " "
              + level
              + " "
              + (DEBUG ? name + ": " : "")
              + message
              + (thrown == null ? "" : ": " + thrown));
      if (thrown != null) {
        trace(thrown);
      }
    }

    @Override
    public void log(
        Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
      if (isLoggable(level)) {
        boolean plain = values == null || values.length == 0;
        log(level, bundle, plain ? format : MessageFormat.format(format, values), (Throwable) null);
      }
    }
  }
}
