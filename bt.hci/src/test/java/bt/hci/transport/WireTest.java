package bt.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Await;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class WireTest implements HciPort.Receiver {
  private final CompletableFuture<IOException> loss = new CompletableFuture<>();

  @Test
  void aChannelThatThrowsAnUncheckedExceptionIsLost() throws IOException {
    try (SocketChannel unconnected = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      H4Port.toController("the board", unconnected, this);

      assertThat(Await.result(loss)).hasMessageContainingAll("lost the board", "NotYetConnected");
    }
  }

  @Override
  public void received(HciPacket packet) {}

  @Override
  public void lost(IOException cause) {
    loss.complete(cause);
  }
}
