package bt.core.profile.channel;

import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.core.runtime.StackThread;
import org.jspecify.annotations.Nullable;

/** One end of a provided channel: the provider's, or the profile's. Each sends to the other. */
final class ProvidedEnd extends OpenChannel {
  final ProvidedEnd other;
  private final StackThread stack;

  /** Makes both ends, on the link of the provider's own channel. */
  ProvidedEnd(OpenChannel carrier, StackThread stack, int mtu, int otherMtu) {
    super(carrier.link, carrier.peer, mtu);
    this.stack = stack;
    this.other = new ProvidedEnd(this, otherMtu);
  }

  private ProvidedEnd(ProvidedEnd other, int mtu) {
    super(other.link, other.peer, mtu);
    this.stack = other.stack;
    this.other = other;
  }

  @Override
  void transmit(byte[] packet, Channel.Priority urgency) {
    if (open) {
      other.arrive(new Packet(packet));
    }
  }

  @Override
  void consumed(byte[] packet) {
    stack.executeHere(other::sent);
  }

  @Override
  void close(@Nullable BluetoothException failure) {
    endBoth(
        closedBy("this side"), failure == null ? closedBy("the device") : new End(failure, true));
  }

  @Override
  public void drop(BluetoothException cause) {
    endBoth(new End(cause, true), new End(cause, true));
  }

  @Override
  void release(BluetoothException cause) {
    drop(cause);
  }

  private void endBoth(End here, End there) {
    if (open) {
      end(here);
      other.end(there);
    }
  }

  private static End closedBy(String who) {
    return new End(
        new BluetoothException(BluetoothException.Reason.DISCONNECTED, "closed by " + who), false);
  }
}
