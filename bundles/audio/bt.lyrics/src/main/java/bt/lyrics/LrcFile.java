package bt.lyrics;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An LRC file on disk.
 *
 * @param encoding the name of its character set, or empty to detect it
 */
record LrcFile(Path path, String encoding) {
  private static final int MAX_BYTES = 1 << 20;

  /** Reads it. A failure's message names the file and the cause. */
  Lyrics read() throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      return parse(in.readNBytes(MAX_BYTES + 1), encoding);
    } catch (IOException e) {
      throw new IOException("cannot read " + path + ": " + reasonOf(e), e);
    }
  }

  static Lyrics parse(byte[] bytes, String encoding) throws IOException {
    if (bytes.length > MAX_BYTES) {
      throw new IOException("it is larger than 1 MiB, the limit for lyrics");
    }
    return LrcParser.parse(Encodings.decode(bytes, encoding));
  }

  private static @Nullable String reasonOf(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    return failure instanceof FileSystemException system
        ? system.getReason()
        : failure.getMessage();
  }
}
