package bt.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteWriter;
import bt.testkit.Await;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WireTest implements HciPort.Receiver {
  private final CompletableFuture<IOException> loss = new CompletableFuture<>();
  private final Queue<String> arrived = new ConcurrentLinkedQueue<>();

  @Test
  void aChannelThatThrowsAnUncheckedExceptionIsLost() throws IOException {
    try (SocketChannel unconnected = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      H4Port.toController("the board", unconnected, this);

      assertThat(Await.result(loss)).hasMessageContainingAll("lost the board", "NotYetConnected");
    }
  }

  @Test
  void packetsThatShareWritesArriveWholeAndInOrder(@TempDir Path folder) throws IOException {
    UnixDomainSocketAddress address = UnixDomainSocketAddress.of(folder.resolve("h4"));
    Random random = new Random(1);
    List<String> sent = new ArrayList<>();
    try (ServerSocketChannel server =
        ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address)) {
      HciPort host = H4Port.toController("the board", SocketChannel.open(address), this);
      // Nobody reads yet, so the socket fills and the packets pile up behind it.
      for (int i = 0; i < 1000; i++) {
        int size = i % 100 == 0 ? 8186 + i / 100 : random.nextInt(1000);
        HciPacket packet =
            new HciPacket(
                HciPacket.Type.ACL,
                ByteWriter.littleEndian().u16(i).u16(size).zeros(size).toArray());
        sent.add(packet.toString());
        host.send(packet);
      }
      HciPort board = H4Port.toHost("the host", server.accept(), this);
      Await.until("every packet", () -> arrived.size() == sent.size());
      board.close();
      host.close();
    }
    assertThat(List.copyOf(arrived)).isEqualTo(sent);
  }

  @Override
  public void received(HciPacket packet) {
    arrived.add(packet.toString());
  }

  @Override
  public void lost(IOException cause) {
    loss.complete(cause);
  }
}
