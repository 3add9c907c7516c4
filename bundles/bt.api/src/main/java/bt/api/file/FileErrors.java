package bt.api.file;

import bt.api.BluetoothException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Locale;
import java.util.concurrent.CompletionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** File failures in words. The JDK's messages are often the path alone. */
public final class FileErrors {
  /** How java.io words a failure to open a file. */
  private static final Pattern PATH_AND_REASON = Pattern.compile("(?s).* \\((.*)\\)");

  private FileErrors() {}

  /** Why it failed, without the path. */
  public static String cause(Throwable failure) {
    Throwable inner = failure.getCause();
    if (inner != null
        && (failure instanceof CompletionException || failure instanceof UncheckedIOException)) {
      return cause(inner);
    } else if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    } else if (failure instanceof FileAlreadyExistsException exists) {
      return exists.getFile() + " is not a folder";
    } else if (failure instanceof NotDirectoryException) {
      return "not a folder";
    } else if (failure instanceof FileSystemException known && known.getReason() != null) {
      return known.getReason();
    }
    Matcher opening = PATH_AND_REASON.matcher(String.valueOf(failure.getMessage()));
    if (failure instanceof FileNotFoundException && opening.matches()) {
      return opening.group(1).toLowerCase(Locale.ROOT);
    }
    return String.valueOf(BluetoothException.from(failure).getMessage());
  }

  /** Why it failed, after the path if the failure has one. */
  public static String describe(IOException failure) {
    String cause = cause(failure);
    boolean hasPath =
        failure instanceof FileAlreadyExistsException || cause.equals(failure.getMessage());
    return failure instanceof FileSystemException file && !hasPath
        ? file.getFile() + ": " + cause
        : cause;
  }

  /** The failure told as "cannot {@code verb} {@code file}: cause". */
  public static IOException cannot(String verb, Object file, Throwable failure) {
    return new IOException("cannot " + verb + " " + file + ": " + cause(failure), failure);
  }
}
