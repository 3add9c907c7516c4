package bt.core.l2cap;

import bt.api.BluetoothException;
import bt.hci.packet.Status;

/** A channel that is there for as long as its link (2.1). */
public final class FixedChannel extends L2capChannel {
  /** The protocol on the channel agrees its own limit. */
  private static final int LARGEST_FRAME = 0xFFFF;

  FixedChannel(L2capLink owner, int id) {
    super(owner, id);
    remoteId = id;
    remoteMtu = LARGEST_FRAME;
  }

  @Override
  public void close() {
    if (!hasEnded()) {
      owner.links.disconnect(link(), Status.REMOTE_USER_TERMINATED);
    }
  }

  @Override
  public void release() {
    end(new BluetoothException(BluetoothException.Reason.DISCONNECTED, "closed by this side"));
  }
}
