package bt.console.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Unix sockets at paths of any length. */
public final class UnixSockets {
  /** Below the size of {@code sun_path} on every system: 104 on BSD, 108 on Linux. */
  private static final int LONGEST_PATH = 100;

  private UnixSockets() {}

  public static SocketChannel connect(Path socket) throws IOException {
    return reach(socket, SocketChannel::open);
  }

  public static ServerSocketChannel listen(Path socket) throws IOException {
    ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      return reach(socket, server::bind);
    } catch (IOException e) {
      server.close();
      throw e;
    }
  }

  /** Reaches a deep socket through a link to its folder, which is only needed for the call. */
  private static <T> T reach(Path socket, Call<T> call) throws IOException {
    if (socket.toString().getBytes(UTF_8).length <= LONGEST_PATH) {
      return call.at(UnixDomainSocketAddress.of(socket));
    }
    Path link = Files.createTempDirectory("bt").resolve("run");
    try {
      Files.createSymbolicLink(link, socket.toAbsolutePath().getParent());
      return call.at(UnixDomainSocketAddress.of(link.resolve(socket.getFileName())));
    } finally {
      Files.deleteIfExists(link);
      Files.delete(link.getParent());
    }
  }

  private interface Call<T> {
    T at(UnixDomainSocketAddress address) throws IOException;
  }
}
