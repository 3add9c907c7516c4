package bt.profile.gatt.att;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One unenhanced ATT bearer, which our server and our client share with its MTU. */
public final class AttBearer implements Channel.Handler {
  public static final Endpoint LE = Endpoint.fixed(0x0004);
  public static final Endpoint CLASSIC = Endpoint.l2cap(0x001F).mtu(672);

  /** What we offer on LE: the longest value fits any PDU. */
  public static final int LE_MTU = 517;

  /** For a response or a confirmation (3.3.3). */
  public static final Duration TRANSACTION_LIMIT = Duration.ofSeconds(30);

  private static final int LEAST_MTU = 23;

  /** Values fill only this much of the channel's queue, so a response never waits long. */
  private static final int BULK_LIMIT = 16;

  /** The server or the client. */
  public interface Side {
    /** A PDU that is not empty. */
    void received(byte[] pdu);

    default void writable() {}

    /** Also the first call on a new bearer. */
    default void securityChanged() {}

    default void closed(String reason) {}
  }

  private final ProfileContext context;
  private final Channel channel;
  private final Runnable changed;
  private final @Kept Side server;
  private final @Kept Side client;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private @Kept int mtu;
  private @Kept boolean mtuSettled;
  private @Kept boolean exchangingMtu;
  private boolean open = true;
  private boolean clientFirst;

  /** Runs {@code changed} when it closes, and whenever its peer's address may have changed. */
  public AttBearer(
      ProfileContext context,
      Channel channel,
      Function<AttBearer, Side> server,
      Function<AttBearer, Side> client,
      Runnable changed) {
    this.context = context;
    this.channel = channel;
    this.changed = changed;
    mtuSettled = channel.bearer() == Bearer.CLASSIC;
    mtu = mtuSettled ? Math.min(channel.mtu(), CLASSIC.mtu()) : LEAST_MTU;
    this.server = server.apply(this);
    this.client = client.apply(this);
  }

  public boolean isOpen() {
    return open;
  }

  public Channel channel() {
    return channel;
  }

  public Address peer() {
    return channel.peer();
  }

  public int mtu() {
    return mtu;
  }

  public boolean isMtuSettled() {
    return mtuSettled;
  }

  /** Takes the peer's MTU from its request or its response, whichever comes first. */
  public void settleMtu(int peers) {
    if (!mtuSettled) {
      mtuSettled = true;
      mtu = Math.max(LEAST_MTU, Math.min(peers, LE_MTU));
    }
  }

  /** No notification or indication may go between our MTU request and its response (3.4.2.2). */
  public boolean isExchangingMtu() {
    return exchangingMtu;
  }

  /** Holds values back until the exchange has ended, in whichever way. */
  public <T> CompletableFuture<T> duringMtuExchange(CompletableFuture<T> exchange) {
    exchangingMtu = true;
    return exchange.whenComplete(
        (value, failure) -> {
          exchangingMtu = false;
          if (open) {
            server.writable();
          }
        });
  }

  /** Whether we have a bond for this kind of link, in use or not. */
  public boolean hasBond() {
    return context
        .adapter()
        .device(peer())
        .filter(device -> device.bonds().contains(channel.bearer()))
        .isPresent();
  }

  /** Whether the link's key proves that the peer is the bonded device. */
  public boolean isTrusted() {
    return channel.security().isBonded() && hasBond();
  }

  public void send(ByteWriter pdu) {
    send(pdu.toArray());
  }

  public void send(byte[] pdu) {
    if (open && !channel.send(pdu)) {
      context.count("unsent");
    }
  }

  /** Whether a notification or a command may go now. If not, {@link Side#writable} follows. */
  public boolean hasRoom() {
    if (channel.queued() < BULK_LIMIT) {
      return open;
    }
    channel.requestWritable();
    return false;
  }

  /** Ends the bearer at once, and on LE its link. Completes when the channel has gone. */
  public CompletableFuture<Void> drop(String reason) {
    channel.close();
    end(reason);
    return ended;
  }

  @Override
  public void received(byte[] packet) {
    int opcode = ByteReader.littleEndian(packet).u8();
    if (open) {
      (Opcode.isForClient(opcode) ? client : server).received(packet);
    }
  }

  @Override
  public void writable() {
    // They take turns, so that a stream one way does not starve the other.
    clientFirst = !clientFirst;
    (clientFirst ? client : server).writable();
    (clientFirst ? server : client).writable();
  }

  @Override
  public void securityChanged() {
    if (open) {
      changed.run();
      server.securityChanged();
      client.securityChanged();
    }
  }

  @Override
  public void closed(String reason) {
    end(reason);
    ended.complete(null);
  }

  private void end(String reason) {
    if (open) {
      open = false;
      changed.run();
      server.closed(reason);
      client.closed(reason);
    }
  }
}
