package bt.radio;

import java.io.Closeable;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A listening socket.
 *
 * @param name the transport setting by which a host reaches it
 * @param file the file of a Unix socket
 */
record Listener(ServerSocketChannel channel, String name, @Nullable Path file)
    implements Closeable {
  private static final Pattern TCP = Pattern.compile("tcp:(?:\\[?(.*?)]?:)?(\\d{1,5})");
  private static final String UNIX = "unix:";
  private static final int LAST_PORT = 0xFFFF;
  private static final int BACKLOG = 256;
  private static final int FILE_TYPE = 0xF000;
  private static final int SOCKET_FILE = 0xC000;

  static boolean isSpec(String spec) {
    Matcher tcp = TCP.matcher(spec);
    return tcp.matches()
        ? Integer.parseInt(tcp.group(2)) <= LAST_PORT
        : spec.startsWith(UNIX) && spec.length() > UNIX.length();
  }

  /** Listens where a spec that {@link #isSpec} accepts says. */
  static Listener open(String spec, UnaryOperator<Path> resolve) throws IOException {
    Matcher tcp = TCP.matcher(spec);
    try {
      return tcp.matches()
          ? tcp(Objects.requireNonNullElse(tcp.group(1), ""), Integer.parseInt(tcp.group(2)))
          : unix(resolve.apply(Path.of(spec.substring(UNIX.length()))).toAbsolutePath());
    } catch (AccessDeniedException e) {
      throw new IOException(
          "cannot listen on " + spec + ": permission denied; choose a folder of your own", e);
    } catch (IOException | InvalidPathException e) {
      throw new IOException(
          "cannot listen on " + spec + ": " + e.getMessage() + "; choose another place", e);
    }
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      if (file != null) {
        Files.deleteIfExists(file);
      }
    }
  }

  private static Listener tcp(String host, int port) throws IOException {
    InetAddress address =
        host.isEmpty() ? InetAddress.getLoopbackAddress() : InetAddress.getByName(host);
    ServerSocketChannel channel = ServerSocketChannel.open();
    try {
      channel.bind(new InetSocketAddress(address, port), BACKLOG);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
    String shown = address.getHostAddress();
    String bracketed = shown.contains(":") ? "[" + shown + "]" : shown;
    return new Listener(channel, "tcp:" + bracketed + ":" + channel.socket().getLocalPort(), null);
  }

  private static Listener unix(Path file) throws IOException {
    Path folder = file.getParent();
    if (folder == null || !Files.isDirectory(folder)) {
      throw new IOException("its folder does not exist");
    }
    removeIfStale(file);
    ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      channel.bind(UnixDomainSocketAddress.of(file), BACKLOG);
      if (hasUnixModes(file)) {
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
        turnAwayWaiting(channel);
      }
    } catch (IOException e) {
      channel.close();
      throw e;
    }
    return new Listener(channel, UNIX + file, file);
  }

  /** Whoever connected before the mode was set may be anyone. */
  private static void turnAwayWaiting(ServerSocketChannel channel) throws IOException {
    channel.configureBlocking(false);
    for (SocketChannel early = channel.accept(); early != null; early = channel.accept()) {
      early.close();
    }
    channel.configureBlocking(true);
  }

  private static void removeIfStale(Path file) throws IOException {
    if (!Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    if (!isSocket(file)) {
      throw new IOException("a file that is not a socket is in the way");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(file)).close();
    } catch (ConnectException nobodyListens) {
      Files.delete(file);
      return;
    }
    throw new IOException("another program is listening there");
  }

  private static boolean isSocket(Path file) throws IOException {
    if (hasUnixModes(file)) {
      int mode = (Integer) Files.getAttribute(file, "unix:mode", LinkOption.NOFOLLOW_LINKS);
      return (mode & FILE_TYPE) == SOCKET_FILE;
    }
    return Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
        .isOther();
  }

  private static boolean hasUnixModes(Path file) {
    return file.getFileSystem().supportedFileAttributeViews().contains("unix");
  }
}
