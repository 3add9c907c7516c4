package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.file.FileErrors;
import bt.api.file.Folders;
import bt.console.wire.UnixSockets;
import bt.console.wire.Wire;
import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.channels.FileChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.stream.Stream;

/** A stack's folder. What lasts only as long as the stack is in {@code run}. */
final class Home {
  private final Path folder;
  private final Path run;

  Home(Path folder) {
    this.folder = folder;
    run = folder.resolve("run");
  }

  Path folder() {
    return folder;
  }

  Path socket() {
    return run.resolve("control.sock");
  }

  Path crashMarker() {
    return run.resolve("starting");
  }

  Path cache() {
    return run.resolve("cache");
  }

  /** Whether this is another user's home, who keeps its installed bundles to themselves. */
  boolean isForeign() {
    return Stream.of(run, folder.resolve("bundles"))
        .anyMatch(part -> Files.isDirectory(part) && !Files.isReadable(part));
  }

  /** A connection to the stack, if one is running. */
  Optional<Wire> connect() throws IOException {
    if (Files.notExists(socket()) || !Files.isDirectory(folder)) {
      return Optional.empty();
    }
    try {
      SocketChannel channel = UnixSockets.connect(socket());
      return Optional.of(new Wire(channel, channel));
    } catch (ConnectException e) {
      // The socket of a stack that was killed.
      return Optional.empty();
    } catch (IOException e) {
      if (Files.notExists(socket())) {
        return Optional.empty();
      }
      throw new IOException(
          "cannot reach the stack in %s: %s; run bt as that folder's owner, ask them for rights, or give another --home"
              .formatted(folder, FileErrors.describe(e)),
          e);
    }
  }

  /** Makes the folder if need be, and keeps other stacks out until closed or the process ends. */
  Closeable lock() throws IOException {
    Path lock = run.resolve("lock");
    FileChannel file;
    try {
      Folders.create(run);
      file = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new IOException(
          "cannot use %s as the home: %s; give another --home"
              .formatted(folder, FileErrors.describe(e)),
          e);
    }
    if (file.tryLock() == null) {
      file.close();
      String pid = Files.readString(lock).strip();
      throw new IOException(
          "a stack is already running in %s%s; stop it, or give another --home"
              .formatted(folder, pid.isEmpty() ? "" : " (pid " + pid + ")"));
    }
    // Only now: a stack that runs may have opened the folder to other users.
    Files.setPosixFilePermissions(run, PosixFilePermissions.fromString("rwx------"));
    file.truncate(0).write(UTF_8.encode(ProcessHandle.current().pid() + "\n"));
    return file;
  }
}
