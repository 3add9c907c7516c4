package bt.hci.host;

import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel.Priority;
import bt.hci.transport.HciPacket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One connection's L2CAP frames, cut into ACL packets and put together from them (5.4.2). */
public final class AclLink {
  static final int CONTINUING = 0b01;
  private static final int FIRST_NOT_FLUSHABLE = 0b00;
  private static final int FIRST_FLUSHABLE = 0b10;
  private static final int L2CAP_HEADER = 4;

  private record Frame(byte[] header, byte[] payload, Object owner, Runnable taken) {
    int size() {
      return header.length + payload.length;
    }

    /** Fills the packet with the bytes from this offset on. */
    void copy(int offset, ByteBuffer packet) {
      for (int at = offset; at < header.length && packet.hasRemaining(); at++) {
        packet.put(header[at]);
      }
      packet.put(payload, Math.max(0, offset - header.length), packet.remaining());
    }
  }

  private final int handle;
  private final int firstFlag;
  private final AclBuffers buffers;
  private final Consumer<String> dropped;
  private final Deque<Frame> control = new ArrayDeque<>();
  private final Deque<Frame> media = new ArrayDeque<>();
  private Consumer<ByteReader> receiver = frame -> {};
  private @Nullable Frame current;
  private int offset;
  private int inFlight;
  private boolean closed;
  private @Nullable ByteWriter partial;
  private int expected;

  AclLink(int handle, Bearer bearer, AclBuffers buffers, Consumer<String> dropped) {
    this.handle = handle;
    this.firstFlag = bearer == Bearer.LE ? FIRST_NOT_FLUSHABLE : FIRST_FLUSHABLE;
    this.buffers = buffers;
    this.dropped = dropped;
  }

  /** Sets who gets each whole frame, with its L2CAP header. */
  public void onFrame(Consumer<ByteReader> receiver) {
    this.receiver = receiver;
  }

  /**
   * Queues a whole frame, whose parts are copied only into the ACL packets. Its owner bounds how
   * many it queues.
   *
   * @param taken runs when the last fragment has gone to the controller
   */
  public void send(byte[] header, byte[] payload, Priority priority, Object owner, Runnable taken) {
    if (!closed) {
      (priority == Priority.CONTROL ? control : media)
          .add(new Frame(header, payload, owner, taken));
      buffers.offer(this);
    }
  }

  /** Forgets the owner's frames that have not begun to leave. */
  public void discard(Object owner) {
    control.removeIf(frame -> frame.owner().equals(owner));
    media.removeIf(frame -> frame.owner().equals(owner));
  }

  /** Sends and delivers nothing more, not even what waits. */
  public void silence() {
    closed = true;
    current = null;
    control.clear();
    media.clear();
  }

  int inFlight() {
    return inFlight;
  }

  boolean isIdle() {
    return current == null && control.isEmpty() && media.isEmpty();
  }

  /** Frames cannot interleave, so the rest of a media frame is urgent once control waits for it. */
  boolean hasControl() {
    return !control.isEmpty();
  }

  void sendFragment(int limit, Consumer<HciPacket> wire) {
    Frame frame = current != null ? current : (control.isEmpty() ? media : control).remove();
    int size = Math.min(limit, frame.size() - offset);
    int flag = offset == 0 ? firstFlag : CONTINUING;
    ByteBuffer packet =
        ByteBuffer.allocate(HciPacket.Type.ACL.headerSize() + size)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putShort((short) (handle | flag << 12))
            .putShort((short) size);
    frame.copy(offset, packet);
    boolean last = offset + size == frame.size();
    current = last ? null : frame;
    offset = last ? 0 : offset + size;
    inFlight++;
    wire.accept(new HciPacket(HciPacket.Type.ACL, packet.array()));
    if (last) {
      frame.taken().run();
    }
  }

  void completed(int count) {
    int returned = Math.min(count, inFlight);
    inFlight -= returned;
    buffers.release(returned);
  }

  /** The controller has flushed the link's packets, and says nothing more about them (4.3). */
  void close() {
    silence();
    completed(inFlight);
  }

  /** Takes an ACL packet that is as long as its header says. */
  void received(byte[] packet) {
    if (closed) {
      dropped.accept("acl.silenced");
      return;
    }
    ByteReader data = ByteReader.littleEndian(packet);
    int flag = data.u16() >> 12 & 0b11;
    int length = data.u16();
    if (flag != CONTINUING) {
      if (partial != null) {
        dropped.accept("acl.unfinished");
      }
      if (length >= L2CAP_HEADER && length == frameSize(packet, packet.length - length)) {
        partial = null;
        receiver.accept(data);
        return;
      }
      partial = ByteWriter.littleEndian();
      expected = 0;
    }
    ByteWriter frame = partial;
    if (frame == null) {
      dropped.accept("acl.stray-fragment");
      return;
    }
    frame.bytes(data.rest());
    if (expected == 0 && frame.size() >= L2CAP_HEADER) {
      expected = frameSize(frame.toArray(), 0);
    }
    if (expected == 0 || frame.size() < expected) {
      return;
    }
    partial = null;
    if (frame.size() == expected) {
      receiver.accept(ByteReader.littleEndian(frame.toArray()));
    } else {
      dropped.accept("acl.overlong");
    }
  }

  private static int frameSize(byte[] bytes, int start) {
    return L2CAP_HEADER + ((bytes[start] & 0xFF) | (bytes[start + 1] & 0xFF) << 8);
  }
}
