package bt.transport.socket;

import bt.api.io.Text;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.time.Duration;

/** Connects sockets of either family within a time limit. */
final class Sockets {
  /** Shorter than the adapter's limit for turning on, so that the user hears the true cause. */
  static final Duration CONNECT_LIMIT = Duration.ofSeconds(3);

  private Sockets() {}

  /** A connected channel in blocking mode. */
  static SocketChannel connect(SocketAddress address, Duration limit) throws IOException {
    boolean unix = address instanceof UnixDomainSocketAddress;
    SocketChannel channel =
        unix ? SocketChannel.open(StandardProtocolFamily.UNIX) : SocketChannel.open();
    try {
      if (unix) {
        // A server with a full backlog would keep a blocking call waiting, but refuses this one.
        channel.configureBlocking(false);
        channel.connect(address);
        channel.configureBlocking(true);
        channel.finishConnect();
      } else {
        // Packets are small, and the other end waits for each.
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.socket().connect(address, (int) Math.max(1, limit.toMillis()));
      }
      return channel;
    } catch (SocketTimeoutException e) {
      channel.close();
      throw new SocketTimeoutException("no answer in " + limit.toMillis() + " ms");
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /** The one line that a user sees. */
  static IOException failure(String spec, String cause, String cure) {
    return new IOException(Text.printable("cannot open " + spec + ": " + cause + "; " + cure));
  }
}
