package bt.itest.interop.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** A text file that a process is writing. */
public final class Log {
  private final Path file;
  private final BooleanSupplier mayGrow;

  Log(Path file, BooleanSupplier mayGrow) {
    this.file = file;
    this.mayGrow = mayGrow;
  }

  Path file() {
    return file;
  }

  /** All of it so far. */
  public String text() {
    try {
      // Not readString, which throws if the last character is only half written.
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (NoSuchFileException e) {
      return "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Each match so far: its last group, or all of it if the expression has none. */
  public List<String> all(String regex) {
    return Pattern.compile(regex, Pattern.MULTILINE)
        .matcher(text())
        .results()
        .map(match -> match.group(match.groupCount()))
        .toList();
  }

  /** Waits for the first of {@link #all}, but no longer than the writer lives. */
  public String await(String regex) {
    Await.until(
        file.getFileName() + " has /" + regex + "/",
        Bench.PATIENCE,
        () -> !mayGrow.getAsBoolean() || !all(regex).isEmpty());
    assertThat(all(regex)).as("/%s/ in %s:%n%s", regex, file.getFileName(), text()).isNotEmpty();
    return all(regex).get(0);
  }
}
