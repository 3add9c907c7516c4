package bt.core.profile.channel;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.LinkSecurity;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.core.profile.scope.Scope;
import bt.core.runtime.Futures;
import bt.core.runtime.TrafficMeter;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One profile's view of an {@link OpenChannel}. It goes inert with the profile's scope. */
public final class ScopedChannel implements Channel {
  /** A view's entry in its scope. */
  private record Entry(ScopedChannel view) implements Registration {
    @Override
    public void close() {
      BluetoothException cause = view.scope.stopped();
      view.scope.thread.stack.execute(() -> view.channel.releaseFrom(view, cause));
    }
  }

  public final OpenChannel channel;
  final Scope scope;
  private final Channels channels;
  private final TrafficMeter.Count traffic;
  private final Registration entry;
  private final Runnable deliverNext = this::deliverNext;

  /** Packets on their way to the stack thread. */
  private final AtomicInteger sending = new AtomicInteger();

  private final AtomicBoolean wantsWritable = new AtomicBoolean();

  /** How many packets may still wait when the profile is told that it can write. */
  private volatile int writableAt;

  /** Until the handler has been told, which an update may come before. */
  private volatile boolean awaitsWritable;

  private volatile boolean paused;

  // These belong to the profile's thread.
  private Handler handler = packet -> {};
  private boolean closing;

  /** It hears nothing until it {@link #takeOver takes the channel over}. */
  ScopedChannel(Channels channels, Scope scope, OpenChannel channel) {
    this.channels = channels;
    this.scope = scope;
    this.channel = channel;
    this.traffic = channels.traffic.of(scope.name);
    ScopedChannel before = channel.holder();
    this.paused = before != null && before.paused;
    this.entry = scope.hold(new Entry(this));
  }

  /** The channels that the scope holds, and no successor has taken. */
  public static List<OpenChannel> heldBy(Scope scope) {
    return scope.held(Entry.class).stream()
        .map(Entry::view)
        .filter(view -> view.equals(view.channel.holder()))
        .map(view -> view.channel)
        .toList();
  }

  /** On the profile's thread. */
  public void announce(Acceptor acceptor) {
    channel.announced = true;
    handler = acceptor.opened(this);
  }

  /** On the profile's thread. */
  public Handler handler() {
    return handler;
  }

  /** Before {@link #takeOver}: waits to write if the present holder does. */
  public void inheritWish() {
    ScopedChannel before = channel.holder();
    if (before != null && before.awaitsWritable) {
      awaitsWritable = true;
      writableAt = before.writableAt;
      wantsWritable.set(true);
    }
  }

  /** On the stack thread: makes this the view that hears. */
  public void takeOver() {
    channel.passTo(this);
    tellWritable();
  }

  /** Has the profile take one arrival. */
  void wake() {
    scope.toProfile(deliverNext);
  }

  void tellWritable() {
    if (channel.open
        && wantsWritable.get()
        && queued() <= writableAt
        && wantsWritable.getAndSet(false)) {
      scope.toProfile(
          () -> {
            awaitsWritable = wantsWritable.get();
            handler.writable();
          });
    }
  }

  @Override
  public Address peer() {
    return channel.device();
  }

  @Override
  public Bearer bearer() {
    return channel.link.bearer();
  }

  @Override
  public LinkSecurity security() {
    return channel.peer.security();
  }

  @Override
  public CompletableFuture<Void> secure(SecurityLevel level) {
    String operation = "secure the link to " + peer();
    return scope.request(
        () -> Futures.explained(operation, channels.links.secure(channel.link, level)));
  }

  @Override
  public int mtu() {
    return channel.mtu;
  }

  @Override
  public void setPriority(Priority priority) {
    channel.priority = priority;
  }

  @Override
  public boolean send(byte[] packet) {
    if (packet.length > mtu()) {
      throw new IllegalArgumentException(
          "a packet of " + packet.length + " bytes on a channel whose MTU is " + mtu());
    }
    if (closing || !channel.open || scope.isClosed() || queued() >= QUEUE_LIMIT) {
      return false;
    }
    sending.incrementAndGet();
    Priority urgency = channel.priority;
    scope.onStack(
        () -> {
          channel.queued.incrementAndGet();
          sending.decrementAndGet();
          traffic.sent(packet.length);
          channel.transmit(packet, urgency);
        });
    return true;
  }

  @Override
  public int queued() {
    // In this order, a packet that is changing hands may count twice but is never missed.
    return sending.get() + channel.queued.get();
  }

  @Override
  public void requestWritable() {
    // LE packets are small, and a wake-up for each would cost more than sending it.
    writableAt = bearer() == Bearer.LE ? queued() / 2 : Integer.MAX_VALUE;
    awaitsWritable = true;
    wantsWritable.set(true);
    if (queued() == 0) {
      tellWritable();
    }
  }

  @Override
  public void setPaused(boolean pause) {
    boolean resumes = paused && !pause;
    paused = pause;
    if (resumes) {
      channel.wakeForAll();
    }
  }

  @Override
  public void close() {
    end(null);
  }

  @Override
  public void abort(BluetoothException cause) {
    end(cause);
  }

  private void end(@Nullable BluetoothException failure) {
    if (!closing) {
      closing = true;
      scope.onStack(() -> channel.close(failure));
    }
  }

  private void deliverNext() {
    OpenChannel.Arrival arrival = channel.take(paused);
    if (arrival instanceof OpenChannel.Packet packet) {
      traffic.received(packet.bytes().length);
      try {
        handler.received(packet.bytes());
      } catch (MalformedPacketException e) {
        scope.count("malformed");
      } finally {
        channel.consumed(packet.bytes());
      }
    } else if (arrival instanceof OpenChannel.Peer peer) {
      channel.peer = peer;
      handler.securityChanged();
    } else if (arrival instanceof OpenChannel.End end) {
      Handler last = handler;
      handler = packet -> {};
      entry.close();
      if (end.failed()) {
        last.failed(end.cause());
      } else {
        last.closed(String.valueOf(end.cause().getMessage()));
      }
    }
  }
}
