package bt.transport.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SocketTransportsTest implements HciPort.Receiver {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final CompletableFuture<HciPacket> received = new CompletableFuture<>();
  private final CompletableFuture<IOException> lost = new CompletableFuture<>();
  @TempDir Path folder;

  @Override
  public void received(HciPacket packet) {
    received.complete(packet);
  }

  @Override
  public void lost(IOException cause) {
    lost.complete(cause);
  }

  @Test
  void tcpCarriesPacketsAndReportsAServerThatLeaves() throws IOException {
    try (ServerSocketChannel server = tcpServer()) {
      exchange(new TcpTransport(), "tcp:localhost:" + server.socket().getLocalPort(), server);
    }
  }

  @Test
  void unixCarriesPacketsAndReportsAServerThatLeaves() throws IOException {
    Path path = folder.resolve("a b:c.sock");
    try (ServerSocketChannel server = unixServer(path)) {
      exchange(new UnixTransport(), "unix:" + path, server);
    }
  }

  @Test
  void takesAnIpv6AddressInBrackets() throws IOException {
    // The mapped form reaches loopback on machines without IPv6 too.
    try (ServerSocketChannel server = tcpServer()) {
      String spec = "tcp:[::ffff:127.0.0.1]:" + server.socket().getLocalPort();
      exchange(new TcpTransport(), spec, server);
    }
  }

  @Test
  void triesEachAddressOfAName() throws IOException {
    InetAddress[] both = {InetAddress.getAllByName("::1")[0], LOOPBACK};
    try (ServerSocketChannel server = tcpServer()) {
      Transport transport = new TcpTransport(host -> both, Duration.ofSeconds(30));
      exchange(transport, "tcp:board:" + server.socket().getLocalPort(), server);
    }
  }

  @Test
  void sendsSmallPacketsAtOnce() throws IOException {
    try (ServerSocketChannel server = tcpServer();
        SocketChannel channel = Sockets.connect(server.getLocalAddress(), Sockets.CONNECT_LIMIT)) {
      assertThat(channel.getOption(StandardSocketOptions.TCP_NODELAY)).isTrue();
    }
  }

  @Test
  void givesUpOnAServerThatDoesNotAnswer() throws IOException {
    List<SocketChannel> waiting = new ArrayList<>();
    try (ServerSocketChannel server = tcpServer()) {
      // Once its backlog is full, a server ignores new connections.
      assertThatThrownBy(
              () -> {
                while (waiting.size() < 16) {
                  waiting.add(Sockets.connect(server.getLocalAddress(), Duration.ofMillis(200)));
                }
              })
          .isInstanceOf(SocketTimeoutException.class);
      assertFails(
          new TcpTransport(InetAddress::getAllByName, Duration.ofMillis(50)),
          "tcp:127.0.0.1:" + server.socket().getLocalPort(),
          "no answer in 50 ms; check that the host is up");
    } finally {
      for (SocketChannel channel : waiting) {
        channel.close();
      }
    }
  }

  @Test
  void namesARefusedPort() throws IOException {
    try (SocketChannel deaf = SocketChannel.open().bind(new InetSocketAddress(LOOPBACK, 0))) {
      String spec = "tcp:127.0.0.1:" + deaf.socket().getLocalPort();
      assertFails(new TcpTransport(), spec, "connection refused; start the controller's server");
    }
  }

  @Test
  void namesAnUnknownHost() {
    TcpTransport.Resolver none =
        host -> {
          throw new UnknownHostException(host);
        };
    assertFails(
        new TcpTransport(none, Sockets.CONNECT_LIMIT),
        "tcp:bord:6402",
        "unknown host bord; check its spelling");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp", "tcp:6402", "tcp::6402", "tcp:::1:6402", "tcp://a:1", "tcp:a:b"})
  void showsTheFormOfAMistypedSpec(String spec) {
    assertFails(new TcpTransport(), spec, "it is not tcp:HOST:PORT; write it like");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 65_536})
  void namesAPortOutOfRange(int port) {
    assertFails(new TcpTransport(), "tcp:localhost:" + port, "there is no port " + port);
  }

  @Test
  void namesWhatIsWrongWithASocketPath() throws IOException {
    Transport unix = new UnixTransport();
    Path stale = folder.resolve("stale");
    unixServer(stale).close();

    assertFails(unix, "unix:", "it is not unix:PATH");
    assertFails(unix, "unix:" + folder.resolve("none"), "there is no such socket; start");
    assertFails(unix, "unix:" + Files.createFile(folder.resolve("file")), "it is not a socket");
    assertFails(unix, "unix:" + stale, "connection refused; start");
    assertFails(unix, "unix:" + "x".repeat(107), "the path has 107 bytes");
    assertFails(unix, "unix:" + "x".repeat(106), "there is no such socket");
  }

  private void exchange(Transport transport, String spec, ServerSocketChannel server)
      throws IOException {
    try (HciPort port = transport.open(spec, this)) {
      try (SocketChannel controller = server.accept()) {
        port.send(new HciPacket(HciPacket.Type.COMMAND, Hex.bytes("030c00")));
        assertThat(Hex.of(Channels.newInputStream(controller).readNBytes(4))).isEqualTo("01030c00");
        controller.write(ByteBuffer.wrap(Hex.bytes("04 0e04 01 030c 00")));
        assertThat(Await.result(received)).hasToString("EVENT 0e0401030c00");
      }
      assertThat(Await.result(lost)).hasMessageContaining(spec);
    }
  }

  private void assertFails(Transport transport, String spec, String explanation) {
    assertThatThrownBy(() -> transport.open(spec, this))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith("cannot open " + spec + ": " + explanation);
  }

  private static ServerSocketChannel tcpServer() throws IOException {
    return ServerSocketChannel.open().bind(new InetSocketAddress(LOOPBACK, 0), 1);
  }

  private static ServerSocketChannel unixServer(Path path) throws IOException {
    return ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(path));
  }
}
