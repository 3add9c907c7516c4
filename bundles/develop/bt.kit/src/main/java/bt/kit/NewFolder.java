package bt.kit;

import bt.api.file.FileErrors;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Fills a folder that is absent or empty. It never overwrites, and a failure takes back what it
 * made.
 */
final class NewFolder {
  private final Deque<Path> made = new ArrayDeque<>();

  private NewFolder() {}

  /** Writes texts and copies of files, each under its relative path. */
  static void fill(Path folder, Map<String, String> texts, Map<String, Path> copies)
      throws IOException {
    NewFolder writer = new NewFolder();
    try {
      writer.makeFolder(folder);
      requireEmpty(folder);
      for (Map.Entry<String, String> text : texts.entrySet()) {
        try (OutputStream out = writer.create(folder, text.getKey())) {
          out.write(text.getValue().getBytes(StandardCharsets.UTF_8));
        }
      }
      for (Map.Entry<String, Path> copy : copies.entrySet()) {
        try (OutputStream out = writer.create(folder, copy.getKey())) {
          Files.copy(copy.getValue(), out);
        }
      }
    } catch (IOException e) {
      writer.takeBack(e);
      throw new IOException("cannot make a project in " + folder + ": " + cause(e), e);
    }
  }

  private static void requireEmpty(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      Optional<Path> any = files.findFirst();
      if (any.isPresent()) {
        throw new IOException(
            "it is not empty (it has " + any.get().getFileName() + "); name a new or empty folder");
      }
    }
  }

  private OutputStream create(Path folder, String name) throws IOException {
    Path file = folder.resolve(name);
    makeFolder(Objects.requireNonNull(file.getParent()));
    OutputStream out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW);
    made.push(file);
    return out;
  }

  private void makeFolder(Path folder) throws IOException {
    if (folder.getParent() != null && !Files.isDirectory(folder)) {
      makeFolder(folder.getParent());
    }
    // Asked again, since "new/.." is there once "new" is.
    if (Files.isDirectory(folder)) {
      return;
    }
    if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS)) {
      throw new IOException(folder + " is not a folder");
    }
    made.push(Files.createDirectory(folder));
  }

  private void takeBack(IOException failure) {
    for (Path path : made) {
      try {
        Files.delete(path);
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
    }
  }

  private static String cause(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return FileErrors.describe(failure);
    }
    return failure instanceof FileSystemException file && file.getReason() != null
        ? file.getReason().toLowerCase(Locale.ROOT)
        : FileErrors.cause(failure);
  }
}
