package bt.core.profile;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.LinkSecurity;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.core.l2cap.L2capChannel;
import bt.core.link.Controller;
import bt.core.runtime.Counters;
import bt.core.runtime.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** An L2CAP channel as a profile sees it, carried between the stack thread and the profile's. */
final class ScopedChannel implements Channel, L2capChannel.Listener {
  private final Scope scope;
  private final L2capChannel channel;
  private final Counters counters;
  private final Lender lender;
  private final Bearer bearer;
  private final Registration securityWatch;
  private final int mtu;
  private final AtomicInteger queued = new AtomicInteger();
  private final AtomicBoolean wantsWritable = new AtomicBoolean();
  private final Registration entry;
  private volatile boolean open = true;

  private volatile Priority priority = Priority.CONTROL;

  // These belong to the profile's thread, so that they change in order with the packets.
  private Handler handler = packet -> {};
  private Address peer;
  private LinkSecurity security;

  /** On the stack thread, as the channel opens. */
  ScopedChannel(Scope scope, L2capChannel channel, Lender lender) {
    Controller controller = lender.controller();
    this.lender = lender;
    this.scope = scope;
    this.channel = channel;
    this.counters = controller.counters();
    this.peer = channel.link().address();
    this.mtu = channel.mtu();
    this.bearer = channel.link().bearer();
    this.security = channel.link().security();
    this.securityWatch = channel.link().onSecurityChange(this::securityChanged);
    this.entry = scope.hold(() -> controller.stack().execute(channel::release));
  }

  ScopedChannel offerTo(Acceptor acceptor) {
    scope.toProfile(() -> handler = acceptor.opened(this));
    return this;
  }

  @Override
  public Address peer() {
    return peer;
  }

  @Override
  public Bearer bearer() {
    return bearer;
  }

  @Override
  public LinkSecurity security() {
    return security;
  }

  @Override
  public CompletableFuture<Void> secure(SecurityLevel level) {
    Address device = peer;
    return scope.requests.submit(
        () ->
            Futures.explained(
                "secure the link to " + device, lender.secure().apply(channel.link(), level)));
  }

  @Override
  public int mtu() {
    return mtu;
  }

  @Override
  public void setPriority(Priority priority) {
    this.priority = priority;
  }

  @Override
  public boolean send(byte[] packet) {
    if (packet.length > mtu) {
      throw new IllegalArgumentException(
          "a packet of " + packet.length + " bytes on a channel whose MTU is " + mtu);
    }
    if (!open || scope.isClosed() || queued.get() >= QUEUE_LIMIT) {
      return false;
    }
    queued.incrementAndGet();
    Priority urgency = priority;
    scope.toStackUncounted(() -> channel.send(packet, urgency, this::taken));
    return true;
  }

  @Override
  public int queued() {
    return queued.get();
  }

  @Override
  public void requestWritable() {
    wantsWritable.set(true);
    if (queued.get() == 0) {
      tellWritable();
    }
  }

  @Override
  public void close() {
    if (open) {
      open = false;
      scope.toStackUncounted(channel::close);
    }
  }

  @Override
  public void received(byte[] packet) {
    noteMedia();
    if (channel.isFlowControlled()) {
      scope.toProfile(
          () -> {
            deliver(packet);
            scope.toStackUncounted(channel::consumed);
          });
    } else if (!scope.deliver(packet, () -> deliver(packet))) {
      counters.add(scope.name + ".inbox-full");
    }
  }

  @Override
  public void closed(BluetoothException cause) {
    open = false;
    securityWatch.close();
    entry.close();
    scope.toProfile(
        () -> {
          Handler last = handler;
          handler = packet -> {};
          last.closed(String.valueOf(cause.getMessage()));
        });
  }

  private void deliver(byte[] packet) {
    try {
      handler.received(packet);
    } catch (MalformedPacketException e) {
      counters.add(scope.name + ".malformed");
    }
  }

  private void securityChanged() {
    Address address = channel.link().address();
    LinkSecurity next = channel.link().security();
    scope.toProfile(
        () -> {
          peer = address;
          security = next;
          handler.securityChanged();
        });
  }

  private void noteMedia() {
    if (priority == Priority.MEDIA && bearer == Bearer.CLASSIC) {
      lender.airTime().mediaFlowed();
    }
  }

  private void taken() {
    noteMedia();
    queued.decrementAndGet();
    tellWritable();
  }

  private void tellWritable() {
    if (open && wantsWritable.getAndSet(false)) {
      scope.toProfile(() -> handler.writable());
    }
  }
}
