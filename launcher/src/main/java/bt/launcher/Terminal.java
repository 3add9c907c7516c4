package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Supplier;

/** Standard output and error, with a progress line or a live table that stays below all else. */
final class Terminal {
  static final Terminal STANDARD =
      new Terminal(
          new FileOutputStream(FileDescriptor.out),
          new FileOutputStream(FileDescriptor.err),
          new TerminalSize.OfUser());

  private static final String ERASE = "\r\033[K";
  // Erasing from the very corner would make some terminals save the screen in their history.
  private static final String ERASE_BELOW = "\r\033[C\033[J" + ERASE;

  // A line that wrapped could not be erased, so the terminal is told to cut it.
  private static final String WRAP_OFF = "\033[?7l";
  private static final String WRAP_ON = "\033[?7h";

  private final OutputStream out;
  private final OutputStream err;
  private final Supplier<TerminalSize> size;
  private String progress = "";

  Terminal(OutputStream out, OutputStream err, Supplier<TerminalSize> size) {
    this.out = out;
    this.err = err;
    this.size = size;
  }

  /** Takes no lock while it writes: a full pipe must not hold up the log. */
  void output(byte[] bytes) throws IOException {
    String shown = progress("");
    out.write(bytes);
    progress(shown);
  }

  synchronized void error(byte[] bytes) {
    String shown = progress("");
    write(bytes);
    progress(shown);
  }

  /** Writes a line to standard error, with control characters spelled out. */
  void line(String text) {
    error((Text.printable(text) + "\n").getBytes(UTF_8));
  }

  void complain(String message) {
    line("bt: " + message);
  }

  /** Shows the text as the progress line, and returns the one before. */
  synchronized String progress(String text) {
    String before = progress;
    progress = text;
    // A table is drawn again in any case, as the window may have changed.
    if (!text.equals(before) || text.contains("\n")) {
      String erase = before.contains("\n") ? ERASE_BELOW : ERASE;
      write((text.isEmpty() ? erase : erase + WRAP_OFF + laidOut(text) + WRAP_ON).getBytes(UTF_8));
    }
    return before;
  }

  /** The cursor returns to a table's top, from where it can be erased even after a resize. */
  private String laidOut(String text) {
    if (!text.contains("\n")) {
      return text;
    }
    List<String> lines = size.get().fit(text.lines().toList());
    return String.join("\r\n", lines) + "\r" + "\033[A".repeat(lines.size() - 1);
  }

  private void write(byte[] bytes) {
    try {
      err.write(bytes);
    } catch (IOException e) {
      // There is nowhere left to say so.
    }
  }
}
