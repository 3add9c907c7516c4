package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Says, while a stack starts, which bundle is to answer for it if the process ends now. It is not
 * forced to disk, so that a power cut seldom leaves one.
 */
record StartNote(Path file) {
  private static final Pattern TEXT = Pattern.compile("format 1\n(culprit|suspect) (\\S+)\n");

  /**
   * A bundle, and how sure we are.
   *
   * @param sure false if other code was running too
   */
  record Charge(String name, boolean sure) {}

  /** A note that was cut short accuses nobody. */
  Optional<Charge> read() throws IOException {
    try {
      Matcher text = TEXT.matcher(new String(Files.readAllBytes(file), UTF_8));
      return text.matches()
          ? Optional.of(new Charge(text.group(2), text.group(1).equals("culprit")))
          : Optional.empty();
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  void write(Charge charge) throws IOException {
    Files.writeString(
        file, "format 1\n%s %s\n".formatted(charge.sure() ? "culprit" : "suspect", charge.name()));
  }

  void clear() throws IOException {
    Files.deleteIfExists(file);
  }
}
