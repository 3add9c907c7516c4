package bt.core.profile;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.LinkSecurity;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.core.runtime.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** One profile's view of a {@link Conduit}. It goes inert with the profile's scope. */
final class ScopedChannel implements Channel {
  final Conduit conduit;
  private final Scope scope;
  private final Registration entry;

  /** Packets on their way to the stack thread. */
  private final AtomicInteger sending = new AtomicInteger();

  private final AtomicBoolean wantsWritable = new AtomicBoolean();

  /** How many packets may still wait when the profile is told that it can write. */
  private volatile int writableAt;

  // These belong to the profile's thread.
  private Handler handler = packet -> {};
  private boolean closing;

  ScopedChannel(Scope scope, Conduit conduit) {
    this.scope = scope;
    this.conduit = conduit;
    scope.channels.add(this);
    this.entry =
        scope.hold(
            () -> {
              scope.channels.remove(this);
              conduit.lender.controller().stack().execute(() -> conduit.release(this));
            });
  }

  /** On the stack thread: gives the channel to a profile that has not seen it. */
  static ScopedChannel offer(Conduit conduit, Scope scope, Acceptor acceptor) {
    ScopedChannel view = new ScopedChannel(scope, conduit);
    scope.toProfile(() -> view.announce(acceptor));
    conduit.passTo(view);
    return view;
  }

  /** On the profile's thread. */
  void announce(Acceptor acceptor) {
    conduit.announced = true;
    handler = acceptor.opened(this);
  }

  /** Has the profile take one arrival. */
  void wake() {
    scope.toProfile(() -> conduit.take().ifPresent(this::deliver));
  }

  void tellWritable() {
    if (conduit.open
        && wantsWritable.get()
        && queued() <= writableAt
        && wantsWritable.getAndSet(false)) {
      scope.toProfile(() -> handler.writable());
    }
  }

  String profile() {
    return scope.name;
  }

  void count(String counter) {
    conduit.lender.controller().counters().add(scope.name + "." + counter);
  }

  @Override
  public Address peer() {
    return conduit.peer.address();
  }

  @Override
  public Bearer bearer() {
    return conduit.bearer;
  }

  @Override
  public LinkSecurity security() {
    return conduit.peer.security();
  }

  @Override
  public CompletableFuture<Void> secure(SecurityLevel level) {
    Address device = peer();
    return scope.requests.submit(
        () ->
            Futures.explained(
                "secure the link to " + device,
                conduit.lender.secure().apply(conduit.channel.link(), level)));
  }

  @Override
  public int mtu() {
    return conduit.mtu;
  }

  @Override
  public void setPriority(Priority priority) {
    conduit.priority = priority;
  }

  @Override
  public boolean send(byte[] packet) {
    if (packet.length > mtu()) {
      throw new IllegalArgumentException(
          "a packet of " + packet.length + " bytes on a channel whose MTU is " + mtu());
    }
    if (closing || !conduit.open || scope.isClosed() || queued() >= QUEUE_LIMIT) {
      return false;
    }
    sending.incrementAndGet();
    Priority urgency = conduit.priority;
    scope.toStackUncounted(
        () -> {
          conduit.queued.incrementAndGet();
          sending.decrementAndGet();
          conduit.send(packet, urgency);
        });
    return true;
  }

  @Override
  public int queued() {
    // In this order, a packet that is changing hands may count twice but is never missed.
    return sending.get() + conduit.queued.get();
  }

  @Override
  public void requestWritable() {
    // LE packets are small, and waking two threads for each would cost more than sending it.
    writableAt = conduit.bearer == Bearer.LE ? queued() / 2 : Integer.MAX_VALUE;
    wantsWritable.set(true);
    if (queued() == 0) {
      tellWritable();
    }
  }

  @Override
  public void close() {
    if (!closing) {
      closing = true;
      scope.toStackUncounted(
          () -> {
            conduit.open = false;
            conduit.channel.close();
          });
    }
  }

  @Override
  public void abort(bt.api.BluetoothException cause) {
    close();
  }

  @Override
  public void setPaused(boolean paused) {
    throw new UnsupportedOperationException();
  }

  private void deliver(Conduit.Arrival arrival) {
    if (arrival instanceof Conduit.Packet packet) {
      try {
        handler.received(packet.bytes());
      } catch (MalformedPacketException e) {
        count("malformed");
      } finally {
        conduit.consumed(packet);
      }
    } else if (arrival instanceof Conduit.Peer peer) {
      conduit.peer = peer;
      handler.securityChanged();
    } else if (arrival instanceof Conduit.End end) {
      Handler last = handler;
      handler = packet -> {};
      entry.close();
      last.closed(end.reason());
    }
  }
}
