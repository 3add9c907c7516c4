package bt.console.wire;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** Failures in a user's words. */
public final class Failures {
  private Failures() {}

  /** The message, with the cause added where the JDK gives only a file's name. */
  public static String describe(IOException failure) {
    String message = failure.getMessage();
    if (message == null) {
      return failure.toString();
    }
    if (!(failure instanceof FileSystemException file) || file.getReason() != null) {
      return message;
    }
    if (failure instanceof NoSuchFileException) {
      return message + ": no such file or folder";
    }
    if (failure instanceof AccessDeniedException) {
      return message + ": permission denied";
    }
    if (failure instanceof FileAlreadyExistsException) {
      return message + ": a file of that name is in the way";
    }
    return failure instanceof NotDirectoryException ? message + ": not a folder" : message;
  }
}
