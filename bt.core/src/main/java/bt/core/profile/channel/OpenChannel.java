package bt.core.profile.channel;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.LinkSecurity;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.core.link.Link;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The core's side of a channel that a profile holds. What arrives waits here, not on the profile's
 * thread, so the channel can pass to another version of the profile with nothing lost. It changes
 * on the stack thread, and the profile's takes from it.
 */
public abstract class OpenChannel {
  /** What the profile has yet to hear. */
  sealed interface Arrival {}

  record Packet(byte[] bytes) implements Arrival {}

  /** Also the link's state as the profile last heard it. */
  record Peer(Address address, LinkSecurity security) implements Arrival {}

  record End(BluetoothException cause, boolean failed) implements Arrival {}

  final Link link;
  final int mtu;
  final AtomicInteger queued = new AtomicInteger();
  volatile Channel.Priority priority = Channel.Priority.CONTROL;
  volatile Peer peer;
  volatile boolean open = true;

  /** Whether a profile's acceptor has seen it. */
  volatile boolean announced;

  /** The port at which it was accepted, or empty if the profile opened it. */
  Optional<String> port = Optional.empty();

  private final Queue<Arrival> inbox = new ArrayDeque<>();
  private boolean ended;
  private Registration securityWatch = () -> {};
  private volatile @Nullable ScopedChannel holder;

  OpenChannel(Link link, Peer peer, int mtu) {
    this.link = link;
    this.peer = peer;
    this.mtu = mtu;
  }

  /** Sends a packet, and calls {@link #sent} when it has left. */
  abstract void transmit(byte[] packet, Channel.Priority urgency);

  /** Gives back the room, or the credit, that a packet took. On any thread. */
  abstract void consumed(byte[] packet);

  /** Its holder closes it, in good order unless there is a failure. */
  abstract void close(@Nullable BluetoothException failure);

  /** The core closes it. */
  public abstract void drop(BluetoothException cause);

  /** Its holder has gone. */
  abstract void release(BluetoothException cause);

  /** Whether closing it now would show to the peer, and a profile has had to do with it. */
  public final boolean isInUse() {
    return open && announced;
  }

  /** Whether it ends only with its link. */
  public boolean isFixed() {
    return false;
  }

  public final Address device() {
    return peer.address();
  }

  static Peer peerOf(Link link) {
    return new Peer(link.address(), link.security());
  }

  final @Nullable ScopedChannel holder() {
    return holder;
  }

  /** Makes a profile's view the one that hears, beginning with what waits. */
  final void passTo(ScopedChannel next) {
    if (holder == null && open) {
      securityWatch = link.onSecurityChange(() -> arrive(peerOf(link)));
    }
    holder = next;
    wakeForAll();
  }

  /** Closes the channel, if this view is still its holder. */
  final void releaseFrom(ScopedChannel view, BluetoothException cause) {
    if (view.equals(holder)) {
      holder = null;
      release(cause);
      for (Arrival next = take(false); next != null; next = take(false)) {
        if (next instanceof Packet packet) {
          consumed(packet.bytes());
        }
      }
    }
  }

  final void sent() {
    queued.decrementAndGet();
    ScopedChannel view = holder;
    if (view != null) {
      view.tellWritable();
    }
  }

  final void arrive(Arrival arrival) {
    synchronized (this) {
      inbox.add(arrival);
    }
    ScopedChannel view = holder;
    if (view != null) {
      view.wake();
    }
  }

  final void end(End end) {
    open = false;
    securityWatch.close();
    synchronized (this) {
      ended = true;
      inbox.add(end);
    }
    // Those that a pause has held back come now too.
    wakeForAll();
  }

  final synchronized @Nullable Arrival take(boolean paused) {
    return paused && !ended && inbox.peek() instanceof Packet ? null : inbox.poll();
  }

  final void wakeForAll() {
    ScopedChannel view = holder;
    for (int left = waiting(); view != null && left > 0; left--) {
      view.wake();
    }
  }

  private synchronized int waiting() {
    return inbox.size();
  }
}
