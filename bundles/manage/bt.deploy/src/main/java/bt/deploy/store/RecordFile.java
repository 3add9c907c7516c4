package bt.deploy.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.file.AtomicFile;
import bt.api.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;

/**
 * A small text file of the owner's alone, that is replaced in one step. Its first line is the
 * format's version, and its last shows that it was not cut short.
 *
 * @param cure what the user can do about a damaged one
 */
public record RecordFile(Path path, String cure) {
  /** The file is there, and is neither sound nor a later release's. */
  static final class Damage extends IOException {
    private static final long serialVersionUID = 1;

    Damage(String message) {
      super(message);
    }
  }

  private static final int SIZE_LIMIT = 4 << 20;
  private static final String END = "end";
  private static final String FORMAT = "format 1";

  /** The lines between the first and the last, which are none if there is no file. */
  public List<String> read() throws IOException {
    List<String> lines;
    try {
      lines = allLines();
    } catch (NoSuchFileException e) {
      return List.of();
    }
    String format = lines.isEmpty() ? "" : lines.get(0);
    if (!format.equals(FORMAT)) {
      throw format.matches("format [1-9]\\d*")
          ? new IOException(
              "%s has %s, and this Bluedock reads %s; use a newer Bluedock"
                  .formatted(path, format, FORMAT))
          : damaged(-1);
    }
    if (!lines.get(lines.size() - 1).equals(END)) {
      throw damaged(lines.size() - 1);
    }
    return lines.subList(1, lines.size() - 1);
  }

  List<String> allLines() throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      return new String(in.readNBytes(SIZE_LIMIT), UTF_8).stripTrailing().lines().toList();
    }
  }

  public void write(List<String> lines) throws IOException {
    StringJoiner text = new StringJoiner("\n", "", "\n").add(FORMAT);
    lines.forEach(text::add);
    try {
      AtomicFile.write(path, text.add(END).toString().getBytes(UTF_8));
    } catch (IOException e) {
      throw FileErrors.cannot("write", path, e);
    }
  }

  /** The failure for an index into what {@link #read} gave. */
  public IOException damaged(int index) {
    return new Damage("%s is damaged at line %d; %s".formatted(path, index + 2, cure));
  }
}
