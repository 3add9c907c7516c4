package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A file that says, while a stack starts, which bundle is at fault if the process ends now. It is
 * not forced to disk, so that a power cut seldom leaves one.
 */
final class CrashMarker {
  /** A suspect ran beside other code. */
  private static final String SUSPECT = "suspect";

  private static final String CULPRIT = "culprit";
  private static final Pattern TEXT = Pattern.compile("format 1\n(culprit|suspect) (\\S+)\n");

  private final Path file;
  private final Optional<String> lastSuspect;
  private volatile Function<String, Optional<String>> ownerOfClass = name -> Optional.empty();

  CrashMarker(Path file, boolean tracesExit) throws IOException {
    this.file = file;
    lastSuspect = read(file, SUSPECT);
    if (tracesExit) {
      Runtime.getRuntime().addShutdownHook(new Thread(this::markWhoExits, "bt-exit"));
    }
  }

  /** The bundle that ended the last start. */
  static Optional<String> culprit(Path file) throws IOException {
    return read(file, CULPRIT);
  }

  /** This bundle's code is about to run, and nothing else. */
  void entering(String name) throws IOException {
    write(CULPRIT, name);
  }

  void left() throws IOException {
    Files.deleteIfExists(file);
  }

  /** From now on, a call of {@code System.exit} is traced to its bundle. */
  void follow(Boot boot) {
    ownerOfClass = boot::ownerOf;
  }

  /** All bundles run now, and a kill may as well be the user's, so only a second one counts. */
  void suspect(String name) throws IOException {
    write(lastSuspect.equals(Optional.of(name)) ? CULPRIT : SUSPECT, name);
  }

  void end() throws IOException {
    ownerOfClass = name -> Optional.empty();
    left();
  }

  /** A file that was cut short names nobody. */
  private static Optional<String> read(Path file, String role) throws IOException {
    try {
      Matcher text = TEXT.matcher(new String(Files.readAllBytes(file), UTF_8));
      return text.matches() && text.group(1).equals(role)
          ? Optional.of(text.group(2))
          : Optional.empty();
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  private void write(String role, String name) throws IOException {
    Files.writeString(file, "format 1\n%s %s\n".formatted(role, name));
  }

  private void markWhoExits() {
    Optional<String> culprit =
        Thread.getAllStackTraces().values().stream()
            .flatMap(frames -> Stream.of(frames).dropWhile(frame -> !isExit(frame)))
            .flatMap(frame -> ownerOfClass.apply(frame.getClassName()).stream())
            .findFirst();
    try {
      if (culprit.isPresent()) {
        entering(culprit.get());
        Terminal.STANDARD.complain(
            culprit.get() + " called System.exit; the next start sets it aside");
      }
    } catch (IOException e) {
      Terminal.STANDARD.complain("cannot note that " + culprit.get() + " ended the stack: " + e);
    }
  }

  private static boolean isExit(StackTraceElement frame) {
    return frame.getClassName().equals("java.lang.Runtime") && frame.getMethodName().equals("exit");
  }
}
