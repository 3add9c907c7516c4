package bt.api.profile;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.LinkSecurity;
import bt.api.SecurityLevel;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/** An open channel of any protocol. Use it on the profile's thread. Once closed, it is inert. */
@ProviderType
public interface Channel {
  /** The most packets that can wait in one channel. */
  int QUEUE_LIMIT = 64;

  /** Whose packets go first when the link is full. */
  enum Priority {
    /** The default. */
    CONTROL,
    /**
     * Bulk data, which waits for every control packet. While it flows on Classic, LE scans less.
     */
    MEDIA
  }

  /** Takes a channel as it opens, before any data. */
  @ConsumerType
  @FunctionalInterface
  interface Acceptor {
    /**
     * Gives the handler that hears from this channel until it closes. Called on the profile's
     * thread.
     */
    Handler opened(Channel channel);
  }

  /** Hears from one channel, on the profile's thread. */
  @ConsumerType
  interface Handler {
    /** One whole packet. May throw {@link bt.api.io.MalformedPacketException} to drop it. */
    void received(byte[] packet);

    /** {@link Channel#queued} has fallen since a call of {@link Channel#requestWritable}. */
    default void writable() {}

    /**
     * The link's {@link Channel#security} or the {@link Channel#peer peer's address} has changed.
     */
    default void securityChanged() {}

    /**
     * The channel is gone, whichever side closed it. Called once, unless the profile has stopped.
     */
    default void closed(String reason) {}

    /**
     * Called in place of {@link #closed} if what came may be incomplete. Only a provided channel,
     * such as RFCOMM's, tells the two apart.
     */
    default void failed(BluetoothException cause) {
      closed(String.valueOf(cause.getMessage()));
    }
  }

  /** The peer's address. LE pairing can change it, from a private address to the identity. */
  Address peer();

  Bearer bearer();

  /** The link's security, as of the last {@link Handler#securityChanged}. */
  LinkSecurity security();

  /**
   * Raises the link's security to at least the level: with the stored bond if that is good enough,
   * otherwise, on LE, by pairing.
   */
  CompletableFuture<Void> secure(SecurityLevel level);

  /** The largest packet that the peer takes. */
  int mtu();

  /** Sets how this channel's packets rank against those of others. */
  void setPriority(Priority priority);

  /**
   * Queues a packet, which the caller must not change afterwards.
   *
   * @return false, and nothing is sent, if the queue is full or the channel is closed
   * @throws IllegalArgumentException if the packet is larger than {@link #mtu}
   */
  boolean send(byte[] packet);

  /**
   * The number of packets that the controller has not yet taken whole or, in enhanced
   * retransmission mode, that the peer has not yet acknowledged. On a provided channel, those that
   * the other end's handler has not yet taken.
   */
  int queued();

  /**
   * Asks for one call of {@link Handler#writable}: when a packet leaves (on LE, perhaps only when
   * half of those that wait have left), or soon if none waits.
   */
  void requestWritable();

  /**
   * Holds back what is received, or lets it through again. A channel with flow control slows the
   * peer meanwhile. When the channel ends, the handler gets what waits all the same: on a provided
   * channel, at most {@link #QUEUE_LIMIT} packets. A pause outlives an update.
   */
  void setPaused(boolean paused);

  /** Closes the channel after the packets that wait in it. */
  void close();

  /** For an {@link Acceptor} that has no use for the channel: closes it, and hears nothing. */
  default Handler refuse() {
    close();
    return packet -> {};
  }

  /** Like {@link #close}, but the other end of a provided channel hears {@link Handler#failed}. */
  void abort(BluetoothException cause);
}
