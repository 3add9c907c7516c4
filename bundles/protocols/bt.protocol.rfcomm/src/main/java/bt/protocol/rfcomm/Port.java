package bt.protocol.rfcomm;

import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.protocol.ChannelRequest;
import bt.api.state.Kept;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Our end of a profile's channel, and the bytes on their way between it and its DLC. */
@Kept
final class Port implements Channel.Handler {
  /** So many packets wait in the channel, however small. */
  private static final int QUEUED = 8;

  /** So many full ones can wait here. The channel has room for them when the DLC ends. */
  private static final int BUFFERED = 24;

  private final transient Runnable moved;
  private final transient Runnable broken;

  /** One packet that waits for its turn, or the last ones of a closed channel. */
  private final Deque<byte[]> unsent = new ArrayDeque<>();

  private ByteBuffer undelivered = ByteBuffer.allocate(0);
  private @Nullable Channel end;

  /** One callback is for when the profile has sent, taken or closed, and one for when it fails. */
  Port(Runnable moved, Runnable broken) {
    this.moved = moved;
    this.broken = broken;
  }

  void open(ChannelRequest request, Channel carrier, int frameSize) {
    end = request.open(carrier, frameSize, this);
    end.setPaused(true);
    undelivered = ByteBuffer.allocate(BUFFERED * Math.min(end.mtu(), Rfcomm.MTU - Frame.OVERHEAD));
  }

  boolean isOpen() {
    return end != null;
  }

  boolean hasUnsent() {
    return !unsent.isEmpty();
  }

  /**
   * The profile's next packet if it is no larger than this, or else an empty one. The profile is
   * held back until a frame could go, so what leaves its queue is as good as sent.
   */
  byte[] take(int limit) {
    if (end != null && unsent.isEmpty()) {
      end.setPaused(limit == 0);
    }
    return hasUnsent() && unsent.element().length <= limit ? unsent.remove() : new byte[0];
  }

  int capacity() {
    return undelivered.capacity();
  }

  /** How many bytes {@link #put} takes. */
  int room() {
    return undelivered.remaining();
  }

  /** Holds the peer's bytes for {@link #deliver}, or drops them if the profile has closed. */
  void put(byte[] bytes) {
    if (end != null) {
      undelivered.put(bytes);
    }
  }

  void deliver() {
    if (end != null && !deliver(end, QUEUED)) {
      end.requestWritable();
    }
  }

  /** Gives the profile all that came, and then the end of the stream or else this failure. */
  void close(@Nullable BluetoothException cause) {
    Channel last = end;
    end = null;
    if (last != null) {
      deliver(last, Channel.QUEUE_LIMIT);
      if (cause == null) {
        last.close();
      } else {
        last.abort(cause);
      }
    }
  }

  @Override
  public void received(byte[] packet) {
    if (end != null && packet.length > 0) {
      unsent.add(packet);
      end.setPaused(true);
      moved.run();
    }
  }

  @Override
  public void writable() {
    moved.run();
  }

  @Override
  public void closed(String reason) {
    end = null;
    undelivered.clear();
    moved.run();
  }

  @Override
  public void failed(BluetoothException cause) {
    if (end != null) {
      end = null;
      broken.run();
    }
  }

  /** Fills the channel's queue up to the limit, and says whether that took everything. */
  private boolean deliver(Channel to, int limit) {
    undelivered.flip();
    while (undelivered.hasRemaining() && to.queued() < limit) {
      byte[] packet = new byte[Math.min(undelivered.remaining(), capacity() / BUFFERED)];
      undelivered.get(packet);
      to.send(packet);
    }
    return undelivered.compact().position() == 0;
  }
}
