package bt.transport.socket;

import bt.api.io.Text;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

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
      if (!unix) {
        // Packets are small, and the other end waits for each.
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
      }
      channel.configureBlocking(false);
      if (!channel.connect(address)) {
        finish(channel, limit);
      }
      channel.configureBlocking(true);
      return channel;
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /** The one line that a user sees. */
  static IOException failure(String spec, String cause, String cure) {
    return new IOException(Text.printable("cannot open " + spec + ": " + cause + "; " + cure));
  }

  private static void finish(SocketChannel channel, Duration limit) throws IOException {
    long end = System.nanoTime() + limit.toNanos();
    try (Selector selector = Selector.open()) {
      channel.register(selector, SelectionKey.OP_CONNECT);
      while (!channel.finishConnect()) {
        if (Thread.currentThread().isInterrupted()) {
          throw new InterruptedIOException("interrupted");
        }
        long left = TimeUnit.NANOSECONDS.toMillis(end - System.nanoTime());
        if (left <= 0) {
          throw new SocketTimeoutException("no answer in " + limit.toMillis() + " ms");
        }
        selector.select(left);
      }
    }
  }
}
