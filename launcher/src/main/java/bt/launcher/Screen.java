package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Standard output and error, with a progress line that stays below all else. */
final class Screen {
  static final Screen STANDARD =
      new Screen(
          new FileOutputStream(FileDescriptor.out), new FileOutputStream(FileDescriptor.err));

  private static final String ERASE = "\r\033[K";

  // A line that wrapped could not be erased, so the terminal is told to cut it.
  private static final String WRAP_OFF = "\033[?7l";
  private static final String WRAP_ON = "\033[?7h";

  private final OutputStream out;
  private final OutputStream err;
  private String progress = "";

  Screen(OutputStream out, OutputStream err) {
    this.out = out;
    this.err = err;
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
    if (!text.equals(before)) {
      write((text.isEmpty() ? ERASE : ERASE + WRAP_OFF + text + WRAP_ON).getBytes(UTF_8));
    }
    return before;
  }

  private void write(byte[] bytes) {
    try {
      err.write(bytes);
    } catch (IOException e) {
      // There is nowhere left to say so.
    }
  }
}
