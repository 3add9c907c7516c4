package bt.console;

import bt.console.wire.Failures;
import bt.console.wire.UnixSockets;
import bt.console.wire.Wire;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Listens for clients. Whoever makes one holds the home's lock, so a socket there is stale. */
final class ControlSocket implements AutoCloseable {
  private static final Logger LOG = System.getLogger(ControlSocket.class.getName());

  private final Path path;
  private final ServerSocketChannel server;

  ControlSocket(Path path, Sessions sessions) throws IOException {
    this.path = path;
    Files.deleteIfExists(path);
    server = UnixSockets.listen(path);
    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
    Threads.start("bt-control", () -> acceptAll(sessions));
  }

  private void acceptAll(Sessions sessions) {
    while (server.isOpen()) {
      try {
        SocketChannel client = server.accept();
        sessions.serve(new Wire(client, client));
      } catch (IOException e) {
        if (server.isOpen()) {
          // Out of file descriptors, most likely: that may pass.
          LOG.log(Level.WARNING, "cannot accept a command: " + Failures.describe(e));
          LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        }
      }
    }
  }

  @Override
  public void close() {
    try {
      server.close();
      Files.deleteIfExists(path);
    } catch (IOException e) {
      LOG.log(Level.WARNING, "cannot remove the control socket: " + Failures.describe(e));
    }
  }
}
