package bt.transport.serial;

import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps what a port hears. */
final class Inbox implements HciPort.Receiver {
  final List<HciPacket> packets = new CopyOnWriteArrayList<>();
  final CompletableFuture<IOException> loss = new CompletableFuture<>();

  @Override
  public void received(HciPacket packet) {
    packets.add(packet);
  }

  @Override
  public void lost(IOException cause) {
    loss.complete(cause);
  }
}
