package bt.core.profile.channel;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.core.l2cap.FixedChannel;
import bt.core.l2cap.L2capChannel;
import bt.core.link.MediaActivity;
import bt.core.profile.scope.ReceiveBudget;
import bt.core.runtime.StackThread;
import org.jspecify.annotations.Nullable;

/** Our end of an L2CAP channel. */
final class L2capEnd extends OpenChannel implements L2capChannel.Listener {
  private final L2capChannel channel;
  private final StackThread stack;
  private final MediaActivity media;
  private final ReceiveBudget budget;
  private final Runnable taken = this::taken;

  L2capEnd(L2capChannel channel, StackThread stack, MediaActivity media, ReceiveBudget budget) {
    super(channel.link(), peerOf(channel.link()), channel.mtu());
    this.channel = channel;
    this.stack = stack;
    this.media = media;
    this.budget = budget;
  }

  @Override
  public void received(byte[] packet) {
    noteMedia();
    ScopedChannel view = holder();
    if (view != null && (channel.isFlowControlled() || budget.reserve(packet))) {
      arrive(new Packet(packet));
    } else if (view != null) {
      view.scope.count("inbox-full");
    }
  }

  @Override
  public void closed(BluetoothException cause) {
    end(new End(cause, false));
  }

  @Override
  public boolean isFixed() {
    return channel instanceof FixedChannel;
  }

  @Override
  void transmit(byte[] packet, Channel.Priority urgency) {
    channel.send(packet, urgency, taken);
  }

  @Override
  void consumed(byte[] packet) {
    if (channel.isFlowControlled()) {
      stack.executeHere(channel::consumed);
    } else {
      budget.release(packet);
    }
  }

  @Override
  void close(@Nullable BluetoothException failure) {
    open = false;
    channel.close();
  }

  @Override
  public void drop(BluetoothException cause) {
    close(cause);
  }

  @Override
  void release(BluetoothException cause) {
    channel.release();
  }

  private void taken() {
    noteMedia();
    sent();
  }

  private void noteMedia() {
    if (priority == Channel.Priority.MEDIA && link.bearer() == Bearer.CLASSIC) {
      media.mediaFlowed();
    }
  }
}
