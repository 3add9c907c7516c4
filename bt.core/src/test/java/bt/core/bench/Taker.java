package bt.core.bench;

import bt.api.BluetoothException;
import bt.core.l2cap.L2capChannel;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.List;

/** Takes a channel, and keeps what it hears. */
public final class Taker implements L2capChannel.Acceptor, L2capChannel.Listener {
  public final List<String> packets = new ArrayList<>();
  public L2capChannel channel;
  public String closedBecause;

  @Override
  public L2capChannel.Listener opened(L2capChannel opened) {
    channel = opened;
    return this;
  }

  @Override
  public void received(byte[] packet) {
    packets.add(Hex.of(packet));
  }

  @Override
  public void closed(BluetoothException cause) {
    closedBecause = cause.getMessage();
  }
}
