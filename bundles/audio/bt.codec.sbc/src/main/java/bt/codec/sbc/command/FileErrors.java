package bt.codec.sbc.command;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;

/** Puts the failures of files into words. */
final class FileErrors {
  private FileErrors() {}

  static IOException cannot(String verb, Path file, String reason) {
    return new IOException("cannot " + verb + " " + file + ": " + reason);
  }

  static IOException cannot(String verb, Path file, IOException cause) {
    String reason = cause.getMessage();
    if (cause instanceof NoSuchFileException) {
      reason = "no such file or folder; check the path";
    } else if (cause instanceof AccessDeniedException) {
      reason = "permission denied";
    } else if (cause instanceof FileSystemException known) {
      reason = known.getReason();
    }
    return cannot(verb, file, String.valueOf(reason).toLowerCase(Locale.ROOT));
  }
}
