package bt.itest.benchmark;

import bt.hci.transport.H4Port;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.itest.interop.harness.Bench;
import bt.radio.VirtualTransport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A virtual radio in this process, with a socket for each controller. Unlike with {@code bt radio},
 * the test can cause a fault at any moment.
 */
final class ServedRadio implements AutoCloseable {
  private final VirtualTransport air = new VirtualTransport(null);
  private final List<ServerSocketChannel> sockets = new ArrayList<>();
  private final Bench bench;

  ServedRadio(Bench bench) {
    this.bench = bench;
  }

  /** Gives the transport by which one host reaches a new controller. */
  String serve(String label) throws IOException {
    Path path = bench.file(label + ".sock");
    ServerSocketChannel socket = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    sockets.add(socket);
    socket.bind(UnixDomainSocketAddress.of(path));
    Thread acceptor = new Thread(() -> accept(socket, label), "serve-" + label);
    acceptor.setDaemon(true);
    acceptor.start();
    return "unix:" + path;
  }

  void setInRange(String label, boolean inRange) {
    air.controller(label).setInRange(inRange);
  }

  @Override
  public void close() throws IOException {
    for (ServerSocketChannel socket : sockets) {
      socket.close();
    }
  }

  private void accept(ServerSocketChannel socket, String label) {
    try {
      while (true) {
        SocketChannel channel = socket.accept();
        CompletableFuture<HciPort> host = new CompletableFuture<>();
        CompletableFuture<HciPort> controller =
            CompletableFuture.completedFuture(air.open("virtual:" + label, relayTo(host)));
        host.complete(H4Port.toHost(label, channel, relayTo(controller)));
      }
    } catch (IOException e) {
      if (socket.isOpen()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static HciPort.Receiver relayTo(CompletableFuture<HciPort> port) {
    return new HciPort.Receiver() {
      @Override
      public void received(HciPacket packet) {
        port.join().send(packet);
      }

      @Override
      public void lost(IOException cause) {
        port.join().close();
      }
    };
  }
}
