package bt.testkit;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.LinkSecurity;
import bt.api.SecurityLevel;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Both ends of a channel: the profile uses the methods of {@link Channel}, and the test the others.
 * Packets reach the peer at once, unless the channel is {@link #stall stalled}.
 */
public final class FakeChannel implements Channel {
  private record Security(
      SecurityLevel level, int keySize, boolean isSecureConnections, boolean isBonded)
      implements LinkSecurity {}

  private final FakeStack stack;
  private final int mtu;
  private final Deque<byte[]> waiting = new ArrayDeque<>();
  private final Deque<byte[]> arrived = new ArrayDeque<>();
  private final Deque<byte[]> unheard = new ArrayDeque<>();
  private final List<SecurityLevel> securityRequests = new ArrayList<>();
  private final List<Runnable> parkedCallbacks = new ArrayList<>();
  private FakeLoans.Listener local;
  private boolean announced;
  private Address peer;
  private Runnable closedLocally = () -> {};
  private Handler handler = packet -> {};
  private Priority priority = Priority.CONTROL;
  private LinkSecurity security;
  private SecurityLevel wantedLevel = SecurityLevel.OPEN;
  private CompletableFuture<Void> securing = completedFuture(null);
  private boolean open = true;
  private boolean ended;
  private boolean stalled;
  private boolean wantsWritable;
  private boolean paused;
  private boolean providersEnd;
  private int localMtu;
  private Optional<BluetoothException> abortedWith = Optional.empty();

  FakeChannel(FakeStack stack, FakeLoans.Listener local, Address peer, int mtu) {
    this.stack = stack;
    this.local = local;
    this.peer = peer;
    this.mtu = mtu;
    this.localMtu = local.endpoint().mtu();
    SecurityLevel level = local.endpoint().security();
    boolean encrypted = level != SecurityLevel.OPEN;
    this.security = new Security(level, encrypted ? 16 : 0, encrypted, encrypted);
  }

  /** The peer sends a packet, spelled as for {@link Hex#bytes}. */
  public void receive(String hex) {
    receive(Hex.bytes(hex));
  }

  /** The peer sends a packet. It is lost if the channel is closed. */
  public void receive(byte[] packet) {
    if (packet.length > localMtu) {
      throw new AssertionError(packet.length + " bytes exceed the profile's MTU, " + localMtu);
    }
    if (open) {
      unheard.add(packet.clone());
      post(this::deliverNext);
    }
    stack.settle();
  }

  /** Whether a packet has reached the peer and has not been taken. */
  public boolean hasSent() {
    stack.settle();
    return !arrived.isEmpty();
  }

  /** The oldest packet that has reached the peer. Fails the test if there is none. */
  public byte[] take() {
    if (!hasSent()) {
      throw new AssertionError("nothing was sent to " + peer);
    }
    return arrived.remove();
  }

  /** Like {@link #take}, spelled as by {@link Hex#of}. */
  public String takeHex() {
    return Hex.of(take());
  }

  /** Every packet that has reached the peer and has not been taken. */
  public List<byte[]> takeAll() {
    stack.settle();
    List<byte[]> all = List.copyOf(arrived);
    arrived.clear();
    return all;
  }

  /** From now on, packets wait in the channel's queue. */
  public void stall() {
    stalled = true;
  }

  /** Lets up to this many waiting packets through, one at a time, and stays stalled. */
  public void drain(int packets) {
    for (int i = 0; i < packets && !waiting.isEmpty(); i++) {
      arrived.add(waiting.remove());
      offerWritable();
      endIfFlushed();
      stack.settle();
    }
  }

  /** Ends a stall, and lets all that waits through. */
  public void resume() {
    stalled = false;
    drain(Integer.MAX_VALUE);
  }

  /** The peer closes the channel. Packets that wait are lost. */
  public void closeFromPeer(String reason) {
    end(reason);
    stack.settle();
  }

  /** The other end of a provided channel breaks off. */
  public void failFromPeer(BluetoothException cause) {
    end(() -> handler.failed(cause));
    stack.settle();
  }

  /** The cause that the profile gave to {@link #abort}, if it did. */
  public Optional<BluetoothException> abortedWith() {
    return abortedWith;
  }

  /** The number of packets that wait while the profile has {@link #setPaused paused}. */
  public int heldBack() {
    stack.settle();
    return unheard.size();
  }

  /** False once either side has closed it, or its profile has stopped. */
  public boolean isOpen() {
    return open && (!local.owner().isStopped() || local.owner().isParked());
  }

  public Priority priority() {
    return priority;
  }

  /** Whether the profile asked for enhanced retransmission mode. */
  public boolean isReliable() {
    return local.endpoint().isReliable();
  }

  /** The largest packet that the profile takes. */
  public int localMtu() {
    return localMtu;
  }

  @Override
  public Address peer() {
    return peer;
  }

  @Override
  public Bearer bearer() {
    return local.endpoint().bearer();
  }

  @Override
  public LinkSecurity security() {
    return security;
  }

  /** Completes when the test calls {@link #setSecurity} with at least this level. */
  @Override
  public CompletableFuture<Void> secure(SecurityLevel level) {
    wantedLevel = level;
    securityRequests.add(level);
    securing = security.level().meets(level) ? completedFuture(null) : new CompletableFuture<>();
    return securing;
  }

  /** The link's security changes. */
  public void setSecurity(SecurityLevel level, int keySize, boolean bonded) {
    post(
        () -> {
          security = new Security(level, keySize, true, bonded);
          handler.securityChanged();
          if (level.meets(wantedLevel)) {
            securing.complete(null);
          }
        });
    stack.settle();
  }

  /** The levels that the profile has asked for so far. */
  public List<SecurityLevel> securityRequests() {
    stack.settle();
    return List.copyOf(securityRequests);
  }

  /** Fails the profile's last request to {@link #secure}. */
  public void failSecuring(BluetoothException cause) {
    stack.run(() -> securing.completeExceptionally(cause));
  }

  /** Pairing reveals the peer's identity, which its former address leads to from now on. */
  public void revealIdentity(Address identity) {
    stack.alias(peer, identity);
    stack.run(
        () -> {
          peer = identity;
          handler.securityChanged();
        });
  }

  void becomeProvidersEnd(int profilesMtu) {
    providersEnd = true;
    localMtu = profilesMtu;
  }

  /** A provider hears of it by its carrier, and fails its profiles' channels. */
  void loseLink(String reason) {
    if (Set.of(Endpoint.L2CAP, Endpoint.LE, Endpoint.FIXED).contains(local.endpoint().protocol())) {
      closeFromPeer(reason);
    } else if (!providersEnd) {
      failFromPeer(new BluetoothException(BluetoothException.Reason.DISCONNECTED, reason));
    }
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
      throw new IllegalArgumentException(packet.length + " bytes exceed the MTU, " + mtu);
    }
    if (!open || local.owner().isStopped() || waiting.size() >= QUEUE_LIMIT) {
      return false;
    }
    (stalled || !waiting.isEmpty() ? waiting : arrived).add(packet);
    return true;
  }

  @Override
  public int queued() {
    return waiting.size();
  }

  @Override
  public void requestWritable() {
    wantsWritable = true;
    if (waiting.isEmpty()) {
      post(this::offerWritable);
    }
  }

  @Override
  public void close() {
    open = false;
    endIfFlushed();
  }

  @Override
  public void abort(BluetoothException cause) {
    abortedWith = open ? Optional.of(cause) : abortedWith;
    close();
  }

  @Override
  public void setPaused(boolean pause) {
    boolean resumes = paused && !pause;
    paused = pause;
    for (int left = resumes ? unheard.size() : 0; left > 0; left--) {
      post(this::deliverNext);
    }
  }

  Handler handler() {
    return handler;
  }

  /** Gives a kept channel to a successor, whose handler follows. */
  FakeChannel adopt(FakeProfileContext heir) {
    handler = packet -> {};
    passTo(new FakeLoans.Listener(heir, local.endpoint(), local.acceptor()));
    if (wantsWritable) {
      requestWritable();
    }
    return this;
  }

  void setHandler(Handler next) {
    handler = next;
  }

  void announce() {
    post(
        () -> {
          announced = true;
          handler = local.acceptor().opened(this);
        });
  }

  FakeLoans.Listener listener() {
    return local;
  }

  boolean isAnnounced() {
    return announced;
  }

  /** Gives the channel to a successor, with all that arrived while it was parked. */
  void passTo(FakeLoans.Listener next) {
    local = next;
    parkedCallbacks.forEach(this::post);
    parkedCallbacks.clear();
  }

  private void post(Runnable callback) {
    if (local.owner().isParked()) {
      parkedCallbacks.add(callback);
    } else {
      local.owner().post(callback);
    }
  }

  void whenClosedLocally(Runnable action) {
    closedLocally = action;
  }

  void end(String reason) {
    end(() -> handler.closed(reason));
  }

  private void end(Runnable tell) {
    if (!ended) {
      ended = true;
      open = false;
      waiting.clear();
      unheard.forEach(packet -> post(this::deliverNext));
      post(tell);
    }
  }

  private void endIfFlushed() {
    if (!open && !ended && waiting.isEmpty()) {
      end("closed by this side");
      closedLocally.run();
    }
  }

  private void offerWritable() {
    if (wantsWritable && open && !local.owner().isParked()) {
      wantsWritable = false;
      post(() -> handler.writable());
    }
  }

  private void deliverNext() {
    try {
      if (!unheard.isEmpty() && (ended || !paused)) {
        handler.received(unheard.remove());
      }
    } catch (MalformedPacketException e) {
      stack.count("malformed");
    }
  }
}
