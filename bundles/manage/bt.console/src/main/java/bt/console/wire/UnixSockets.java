package bt.console.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Unix sockets at paths of any length. */
public final class UnixSockets {
  /** Below the size of {@code sun_path} on every system: 104 on BSD, 108 on Linux. */
  private static final int LONGEST_PATH = 100;

  private UnixSockets() {}

  public static SocketChannel connect(Path socket) throws IOException {
    try (ShortPath path = new ShortPath(socket)) {
      return SocketChannel.open(path.address);
    }
  }

  public static ServerSocketChannel listen(Path socket) throws IOException {
    ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try (ShortPath path = new ShortPath(socket)) {
      return server.bind(path.address);
    } catch (IOException e) {
      server.close();
      throw e;
    }
  }

  /** Reaches a deep socket through a link to its folder, which is only needed for the call. */
  private static final class ShortPath implements Closeable {
    final UnixDomainSocketAddress address;
    private final @Nullable Path link;

    ShortPath(Path socket) throws IOException {
      if (socket.toString().getBytes(UTF_8).length <= LONGEST_PATH) {
        link = null;
        address = UnixDomainSocketAddress.of(socket);
      } else {
        link = Files.createTempDirectory("bt").resolve("run");
        Files.createSymbolicLink(link, socket.toAbsolutePath().getParent());
        address = UnixDomainSocketAddress.of(link.resolve(socket.getFileName()));
      }
    }

    @Override
    public void close() throws IOException {
      if (link != null) {
        Files.delete(link);
        Files.delete(link.getParent());
      }
    }
  }
}
