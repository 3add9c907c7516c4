package bt.profile.gatt.att;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.work.Fields;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** One unenhanced ATT bearer, which our server and our client share with its MTU. */
public final class AttBearer implements Channel.Handler {
  public static final int LE_CHANNEL = 0x0004;
  public static final int CLASSIC_PSM = 0x001F;
  public static final int CLASSIC_MTU = 672;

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

    /** The bearer is new, or has been taken over, and may be used. */
    default void begin() {}

    /** Whether a handover would cut no procedure short. */
    default boolean isIdle() {
      return true;
    }

    default void handOver(ByteWriter out) {}

    /** Must not call applications. */
    default void takeOver(ByteReader in) {}

    default void writable() {}

    default void securityChanged() {}

    default void closed(String reason) {}
  }

  private final ProfileContext context;
  private final Channel channel;
  private Side server = pdu -> {};
  private Side client = pdu -> {};
  private int mtu;
  private boolean mtuSettled;
  private boolean exchangingMtu;
  private boolean open = true;
  private boolean clientFirst;

  public AttBearer(ProfileContext context, Channel channel) {
    this.context = context;
    this.channel = channel;
    mtuSettled = channel.bearer() == Bearer.CLASSIC;
    mtu = mtuSettled ? Math.min(channel.mtu(), CLASSIC_MTU) : LEAST_MTU;
  }

  public void attach(Side server, Side client) {
    this.server = server;
    this.client = client;
  }

  public void begin() {
    server.begin();
    client.begin();
  }

  public boolean isOpen() {
    return open;
  }

  public boolean isIdle() {
    return server.isIdle() && client.isIdle();
  }

  public void handOver(ByteWriter out) {
    Fields.writeFlag(out.u16(mtu), mtuSettled);
    server.handOver(out);
    client.handOver(out);
  }

  public void takeOver(ByteReader in) {
    mtu = in.u16();
    mtuSettled = Fields.readFlag(in);
    server.takeOver(in);
    client.takeOver(in);
  }

  /** What remains of the limit of a transaction that began at this time. */
  public Duration timeLeft(long since, Duration limit) {
    Duration left = limit.minusNanos(context.scheduler().nanos() - since);
    return left.isNegative() ? Duration.ZERO : left;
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

  /** Ends the bearer at once, and on LE its link. */
  public void drop(String reason) {
    channel.close();
    closed(reason);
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
      server.securityChanged();
      client.securityChanged();
    }
  }

  @Override
  public void closed(String reason) {
    if (open) {
      open = false;
      server.closed(reason);
      client.closed(reason);
    }
  }
}
