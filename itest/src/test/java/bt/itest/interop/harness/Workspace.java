package bt.itest.interop.harness;

import bt.api.file.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.function.Executable;

/**
 * A folder and the processes that work in it. The folder is a temporary one because the path of a
 * Unix socket must be short, which a checkout's need not be.
 */
final class Workspace {
  private static final Pattern EVIDENCE = Pattern.compile(".*\\.(out|err|log|btsnoop|wav|raw)");

  private final Path folder;
  private final Deque<Executable> cleanUps = new ArrayDeque<>();
  private int jobs;

  Workspace() {
    try {
      folder = Files.createTempDirectory("bt-lab");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  /** The logs are numbered, so that they list in the order of events. */
  Job start(String name, List<String> command) {
    Job job = new Job(folder, "%03d-%s".formatted(++jobs, name), command);
    onClose(job::close);
    return job;
  }

  void onClose(Executable cleanUp) {
    cleanUps.push(cleanUp);
  }

  /**
   * Runs every clean-up, the newest first, then moves the logs and captures to the folder given.
   */
  void close(Path evidence) throws IOException {
    try {
      Assertions.assertAll(Stream.generate(cleanUps::poll).takeWhile(next -> next != null));
    } finally {
      Files.createDirectories(evidence);
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.toList()) {
          Path name = folder.relativize(file);
          if (EVIDENCE.matcher(name.toString()).matches() && Files.size(file) > 0) {
            Files.createDirectories(evidence.resolve(name).getParent());
            Files.copy(file, evidence.resolve(name));
          }
        }
      }
      Folders.delete(folder);
    }
  }
}
