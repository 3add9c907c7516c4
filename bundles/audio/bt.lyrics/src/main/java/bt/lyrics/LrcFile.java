package bt.lyrics;

import bt.api.file.FileErrors;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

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
      throw FileErrors.cannot("read", path, e);
    }
  }

  static Lyrics parse(byte[] bytes, String encoding) throws IOException {
    if (bytes.length > MAX_BYTES) {
      throw new IOException("it is larger than 1 MiB, the limit for lyrics");
    }
    return LrcParser.parse(Encodings.decode(bytes, encoding));
  }
}
