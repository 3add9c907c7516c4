package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Cuts what is printed into lines for the log, leaving out stack frames unless they are wanted. */
final class StrayOutput extends OutputStream {
  private static final int LONGEST_LINE = 4096;
  private static final Pattern STACK_FRAME = Pattern.compile("\\s+(at |\\.\\.\\. \\d+ more)");

  private final Consumer<String> log;
  private final boolean withTraces;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  StrayOutput(Consumer<String> log, boolean withTraces) {
    this.log = log;
    this.withTraces = withTraces;
  }

  @Override
  public synchronized void write(int next) {
    if (next != '\n') {
      if (line.size() < LONGEST_LINE) {
        line.write(next);
      }
      return;
    }
    String text = line.toString(UTF_8);
    line.reset();
    if (!text.isBlank() && (withTraces || !STACK_FRAME.matcher(text).lookingAt())) {
      log.accept(text.strip());
    }
  }
}
