package bt.itest.interop.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** A pty for {@code bt} to open, whose other end is the test's. Closing it is like unplugging. */
public final class Cable implements AutoCloseable {
  private final Path port;
  private final Job socat;
  private final SocketChannel far;

  public Cable(Bench bench, String name) throws IOException {
    port = bench.file(name);
    Path socket = bench.file(name + ".sock");
    try (ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      listener.bind(UnixDomainSocketAddress.of(socket));
      socat = bench.start("socat", "-d", "-d", "PTY,rawer,link=" + port, "UNIX:" + socket);
      socat.err().await("starting data transfer loop");
      far = listener.accept();
    } finally {
      Files.deleteIfExists(socket);
    }
  }

  /** The value for {@code --transport}, without options. */
  public String transport() {
    return "serial:" + port;
  }

  /** The controller's end. */
  public SocketChannel far() {
    return far;
  }

  /** The rate that the host has set, which a pty keeps though it makes no difference to it. */
  public int baud() {
    try {
      Process stty = new ProcessBuilder("stty", "-F", port.toString(), "speed").start();
      String speed = new String(stty.getInputStream().readAllBytes(), UTF_8).strip();
      return speed.isEmpty() ? 0 : Integer.parseInt(speed);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    socat.close();
  }
}
