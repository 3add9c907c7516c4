package bt.core.l2cap;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel.Priority;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A Classic channel in enhanced retransmission mode. A packet counts as taken only when the peer
 * has acknowledged all of it, and a slow user slows the peer.
 *
 * <p>Frames always carry an FCS: it is left out only if both sides ask (5.5), and we never do.
 */
final class ReliableChannel extends ClassicChannel {

  private @Nullable Retransmission procedures;

  ReliableChannel(L2capLink owner, int localId, L2cap.Service service) {
    super(owner, localId, service, ModeOption.RELIABLE);
  }

  @Override
  public boolean isFlowControlled() {
    return true;
  }

  @Override
  public void consumed() {
    procedures().consumed();
  }

  @Override
  void configured(int mtu, ModeOption ours, ModeOption theirs) {
    procedures = new Retransmission(new OnLink(), owner.controller.stack(), mtu, ours, theirs);
  }

  @Override
  int largestFrame() {
    return ReliableFrame.OVERHEAD + Short.BYTES + ModeOption.RELIABLE.mps();
  }

  @Override
  void transmit(byte[] packet, Priority priority, Runnable taken) {
    procedures().send(packet, priority, taken);
  }

  /** Unlike a basic channel it listens while it closes, for the last acknowledgements. */
  @Override
  void receive(byte[] payload) {
    if (!isOpen()) {
      super.receive(payload);
    } else if (!isDisconnecting()) {
      try {
        ReliableFrame.decode(localId, payload)
            .ifPresentOrElse(procedures()::receive, () -> owner.count("l2cap.bad-fcs"));
      } catch (MalformedPacketException e) {
        owner.count("l2cap.invalid-frame");
        disconnect(new BluetoothException(Reason.FAILED, "the device sent " + e.getMessage()));
      }
    }
  }

  @Override
  void stopSending() {
    super.stopSending();
    if (procedures != null) {
      procedures.stop();
    }
  }

  @Override
  public String toString() {
    return super.toString() + ", enhanced retransmission";
  }

  private Retransmission procedures() {
    return Objects.requireNonNull(procedures, "the channel is not open");
  }

  private final class OnLink implements Retransmission.Wire {
    @Override
    public void send(ReliableFrame frame, Priority priority, Runnable taken) {
      ReliableChannel.super.transmit(frame.encode(remoteId), priority, taken);
    }

    @Override
    public boolean deliver(byte[] packet) {
      if (isClosing()) {
        return false;
      }
      tell(packet);
      return true;
    }

    @Override
    public void count(String counter) {
      owner.count(counter);
    }

    @Override
    public void fail(BluetoothException cause) {
      disconnect(cause);
    }
  }
}
