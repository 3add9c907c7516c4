package bt.core.l2cap;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.profile.Channel.Priority;
import bt.core.link.Link;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A channel, in basic mode (3.1) unless a subclass says otherwise. It belongs to the stack thread,
 * and is inert once it has ended.
 */
public abstract class L2capChannel {
  /** Hears from one channel. */
  public interface Listener {
    void received(byte[] packet);

    default void closed(BluetoothException cause) {}
  }

  /** Takes a channel as it opens, before any data. */
  @FunctionalInterface
  public interface Acceptor {
    Listener opened(L2capChannel channel);

    /** Why a channel that the device asks for is not to be opened. */
    default Optional<BluetoothException> refusal(Address device) {
      return Optional.empty();
    }
  }

  /** Above what a profile may queue, so that only the core's own answers to a flood meet it. */
  private static final int QUEUE_LIMIT = 2 * Channel.QUEUE_LIMIT;

  final L2capLink owner;
  final int localId;
  int remoteId;
  int remoteMtu;
  private @Nullable Listener listener;
  private @Nullable Runnable whenDrained;
  private int queued;
  private boolean ended;

  L2capChannel(L2capLink owner, int localId) {
    this.owner = owner;
    this.localId = localId;
  }

  public Link link() {
    return owner.link;
  }

  /** The largest packet that the peer takes. */
  public int mtu() {
    return remoteMtu;
  }

  public void send(byte[] packet) {
    send(packet, Priority.CONTROL, () -> {});
  }

  /** Queues a packet, and runs the callback when the controller has taken all of it. */
  public void send(byte[] packet, Priority priority, Runnable taken) {
    if (ended) {
      return;
    }
    if (queued >= QUEUE_LIMIT) {
      owner.count("l2cap.queue-full");
      return;
    }
    queued++;
    transmit(
        packet,
        priority,
        () -> {
          queued--;
          taken.run();
          runIfDrained();
        });
  }

  /** Closes the channel after the packets that wait in it. */
  public abstract void close();

  /** Whether the peer waits for {@link #consumed}, so that no packet need ever be dropped. */
  public boolean isFlowControlled() {
    return false;
  }

  /** The user has dealt with one received packet. */
  public void consumed() {}

  /** Its user has gone. Unlike {@link #close}, this never drops the link. */
  public void release() {
    close();
  }

  /** Puts one packet on the link. */
  void transmit(byte[] packet, Priority priority, Runnable taken) {
    byte[] header = {
      (byte) packet.length, (byte) (packet.length >> 8), (byte) remoteId, (byte) (remoteId >> 8)
    };
    if (priority == Priority.MEDIA) {
      owner.links.wake(link());
    }
    link().acl().send(header, packet, priority, this, taken);
  }

  /** Takes the payload of one frame. */
  void receive(byte[] payload) {
    tell(payload);
  }

  /** Gives the listener one whole packet. */
  final void tell(byte[] packet) {
    if (listener != null) {
      listener.received(packet);
    }
  }

  final void open(Acceptor acceptor) {
    listener = acceptor.opened(this);
  }

  final boolean isOpen() {
    return listener != null;
  }

  final boolean hasEnded() {
    return ended;
  }

  final void afterDraining(Runnable task) {
    whenDrained = task;
    runIfDrained();
  }

  /** Forgets what has not begun to leave. */
  void stopSending() {
    link().acl().discard(this);
  }

  /** Takes the channel off its link, and tells its listener. */
  void end(BluetoothException cause) {
    if (ended) {
      return;
    }
    ended = true;
    stopSending();
    owner.remove(this);
    Listener last = listener;
    listener = null;
    if (last != null) {
      last.closed(cause);
    }
  }

  private void runIfDrained() {
    Runnable task = whenDrained;
    if (task != null && queued == 0) {
      whenDrained = null;
      task.run();
    }
  }
}
