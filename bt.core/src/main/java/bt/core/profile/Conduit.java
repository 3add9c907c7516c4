package bt.core.profile;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.LinkSecurity;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.core.l2cap.L2capChannel;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The core's end of a channel that is lent to a profile. What arrives waits here, not on the
 * profile's thread, so the channel can pass to another version of the profile with nothing lost.
 */
final class Conduit implements L2capChannel.Listener {
  /** What the profile has yet to hear. */
  sealed interface Arrival {}

  record Packet(byte[] bytes) implements Arrival {}

  /** Also the link's state as the profile last heard it. */
  record Peer(Address address, LinkSecurity security) implements Arrival {}

  record End(String reason) implements Arrival {}

  final L2capChannel channel;
  final Lender lender;
  final Bearer bearer;
  final int mtu;

  /** The claim under which it was accepted, or empty if the profile opened it. */
  final Optional<String> port;

  final AtomicInteger queued = new AtomicInteger();
  volatile Channel.Priority priority = Channel.Priority.CONTROL;
  volatile boolean open = true;
  volatile Peer peer;

  /** Whether a profile's acceptor has seen it. */
  volatile boolean announced;

  private final Budget budget;
  private final Queue<Arrival> inbox = new ArrayDeque<>();
  private final Registration securityWatch;

  /** Belongs to the stack thread. */
  private @Nullable ScopedChannel holder;

  /** On the stack thread, as the channel opens. */
  Conduit(L2capChannel channel, Optional<String> port, Lender lender, Budget budget) {
    this.channel = channel;
    this.port = port;
    this.lender = lender;
    this.budget = budget;
    this.bearer = channel.link().bearer();
    this.mtu = channel.mtu();
    this.peer = peerNow();
    this.securityWatch = channel.link().onSecurityChange(() -> arrive(peerNow()));
  }

  /** On the stack thread: makes a profile's view the one that hears, beginning with what waits. */
  void passTo(ScopedChannel next) {
    holder = next;
    for (int left = waiting(); left > 0; left--) {
      next.wake();
    }
  }

  boolean isHeldBy(ScopedChannel view) {
    return view.equals(holder);
  }

  /** On the stack thread: closes the channel for a holder that has gone. */
  void release(ScopedChannel view) {
    if (isHeldBy(view)) {
      holder = null;
      channel.release();
      for (Optional<Arrival> next = take(); next.isPresent(); next = take()) {
        consumed(next.get());
      }
    }
  }

  /** On the stack thread. */
  void send(byte[] packet, Channel.Priority urgency) {
    if (holder != null) {
      lender.traffic().sent(holder.profile(), packet.length);
    }
    channel.send(
        packet,
        urgency,
        () -> {
          queued.decrementAndGet();
          noteMedia();
          Optional.ofNullable(holder).ifPresent(ScopedChannel::tellWritable);
        });
  }

  synchronized Optional<Arrival> take() {
    return Optional.ofNullable(inbox.poll());
  }

  /** Gives back the room, or the peer's credit, that an arrival took. */
  void consumed(Arrival arrival) {
    if (arrival instanceof Packet packet) {
      if (channel.isFlowControlled()) {
        lender.controller().stack().execute(channel::consumed);
      } else {
        budget.release(packet.bytes());
      }
    }
  }

  @Override
  public void received(byte[] packet) {
    noteMedia();
    ScopedChannel view = holder;
    if (view != null) {
      lender.traffic().received(view.profile(), packet.length);
    }
    if (view != null && (channel.isFlowControlled() || budget.reserve(packet))) {
      arrive(new Packet(packet));
    } else if (view != null) {
      view.count("inbox-full");
    }
  }

  @Override
  public void closed(BluetoothException cause) {
    open = false;
    securityWatch.close();
    arrive(new End(String.valueOf(cause.getMessage())));
  }

  private synchronized int waiting() {
    return inbox.size();
  }

  private void arrive(Arrival arrival) {
    synchronized (this) {
      inbox.add(arrival);
    }
    Optional.ofNullable(holder).ifPresent(ScopedChannel::wake);
  }

  private Peer peerNow() {
    return new Peer(channel.link().address(), channel.link().security());
  }

  private void noteMedia() {
    if (priority == Channel.Priority.MEDIA && bearer == Bearer.CLASSIC) {
      lender.airTime().mediaFlowed();
    }
  }
}
