package bt.console;

import bt.api.Threads;
import bt.api.file.FileErrors;
import bt.console.access.Accounts;
import bt.console.access.Grants;
import bt.console.access.Peer;
import bt.console.wire.UnixSockets;
import bt.console.wire.Wire;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Listens for clients. Whoever makes one holds the home's lock, so a socket there is stale. */
final class ControlSocket implements AutoCloseable {
  private static final Logger LOG = System.getLogger(ControlSocket.class.getName());
  private static final String ROOT = "0";

  private final Path path;
  private final Sessions sessions;
  private final ServerSocketChannel server;
  private final boolean knowsPeers = Peer.canBeKnown();
  private final Set<UserPrincipal> owners = new HashSet<>();
  private volatile Grants grants = Grants.NONE;
  private boolean shared;

  ControlSocket(Path path, Sessions sessions) throws IOException {
    this.path = path;
    this.sessions = sessions;
    Files.deleteIfExists(path);
    server = UnixSockets.listen(path);
    shutOthersOut();
    owners.add(Files.getOwner(path));
    Accounts.user(ROOT).ifPresent(owners::add);
    Threads.start("bt-control", this::acceptAll);
  }

  /** Lets other users reach the socket for as long as any of them has a right. */
  synchronized void grant(Grants next) {
    grants = next;
    boolean share = knowsPeers && !next.isEmpty() && server.isOpen();
    try {
      if (share && !shared) {
        letOthersIn();
      } else if (shared && !share) {
        shutOthersOut();
      }
      shared = share;
    } catch (IOException e) {
      LOG.log(
          Level.WARNING, "cannot change who reaches the control socket: " + FileErrors.describe(e));
    }
    sessions.reviewRights();
  }

  /** The socket's neighbours are closed first: the framework's cache has the settings. */
  private void letOthersIn() throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder())) {
      for (Path file : files) {
        try {
          setMode(file, Files.isDirectory(file) ? "rwx------" : "rw-------");
        } catch (NoSuchFileException e) {
          // The launcher has just removed its note on the start.
        }
      }
    }
    setMode(path, "rw-rw-rw-");
    setMode(folder(), "rwx--x--x");
  }

  private void shutOthersOut() throws IOException {
    setMode(folder(), "rwx------");
    setMode(path, "rw-------");
  }

  private static void setMode(Path file, String mode) throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
  }

  private Path folder() {
    return Objects.requireNonNull(path.toAbsolutePath().getParent());
  }

  /** Where peers cannot be known the socket is never shared, so its mode has vouched for them. */
  private Client identify(SocketChannel channel) throws IOException {
    if (!knowsPeers) {
      return Client.self();
    }
    Peer peer;
    try {
      peer = Peer.of(channel);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
    String name = peer.user().getName();
    return owners.contains(peer.user())
        ? Client.owner(name)
        : new Client(name, false, () -> grants.rightsOf(peer));
  }

  private void acceptAll() {
    while (server.isOpen()) {
      try {
        SocketChannel channel = server.accept();
        sessions.serve(new Wire(channel, channel), identify(channel));
      } catch (IOException e) {
        if (server.isOpen()) {
          // Out of file descriptors, most likely: that may pass.
          LOG.log(Level.WARNING, "cannot accept a command: " + FileErrors.describe(e));
          LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        }
      }
    }
  }

  @Override
  public synchronized void close() {
    try {
      server.close();
      if (shared) {
        shared = false;
        shutOthersOut();
      }
      Files.deleteIfExists(path);
    } catch (IOException e) {
      LOG.log(Level.WARNING, "cannot remove the control socket: " + FileErrors.describe(e));
    }
  }
}
