package bt.launcher;

import static java.nio.charset.StandardCharsets.US_ASCII;

import bt.console.wire.Columns;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The size of a terminal. */
record TerminalSize(int rows, int columns) {
  private static final TerminalSize USUAL = new TerminalSize(24, 80);

  /** The lines that fit with a row to spare. The last, which sums up, always stays. */
  List<String> fit(List<String> lines) {
    int kept = Math.max(1, Math.min(lines.size(), rows - 1));
    List<String> shown = new ArrayList<>(lines.subList(0, kept - 1));
    shown.add(lines.get(lines.size() - 1));
    return shown.stream().map(line -> Columns.cut(line, Math.max(1, columns - 1))).toList();
  }

  /** The user's terminal. Asking takes a process, so an answer serves for a second. */
  static final class OfUser implements Supplier<TerminalSize> {
    private static final long FRESH_NANOS = 1_000_000_000;

    private TerminalSize size = USUAL;
    private long askedAt = System.nanoTime() - FRESH_NANOS;

    @Override
    public TerminalSize get() {
      if (System.nanoTime() - askedAt >= FRESH_NANOS) {
        size = ask();
        askedAt = System.nanoTime();
      }
      return size;
    }

    private static TerminalSize ask() {
      try {
        Process stty =
            new ProcessBuilder("stty", "size")
                .redirectInput(new File("/dev/tty"))
                .redirectErrorStream(true)
                .start();
        Matcher size =
            Pattern.compile("([1-9]\\d{0,4}) ([1-9]\\d{0,4})\\s*")
                .matcher(new String(stty.getInputStream().readAllBytes(), US_ASCII));
        return size.matches()
            ? new TerminalSize(Integer.parseInt(size.group(1)), Integer.parseInt(size.group(2)))
            : USUAL;
      } catch (IOException noSttyOrTerminal) {
        return USUAL;
      }
    }
  }
}
