package bt.transport.linux;

import com.sun.jna.LastErrorException;
import com.sun.jna.NativeLong;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ByteChannel;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;

/**
 * A socket on which each read and each write is one packet, with H4's indicator before it.
 *
 * <p>Closing a descriptor wakes nobody who is blocked on it, and HCI sockets have no shutdown. So
 * threads block only in a poll, which also watches an event that closing raises.
 */
final class PacketSocket implements ByteChannel {
  private static final Logger LOG = System.getLogger(PacketSocket.class.getName());
  private static final String REMOVED = "the adapter was removed; plug it in again";
  private static final short POLLIN = 1;
  private static final short POLLOUT = 4;
  private static final int POLL_ENTRY_SIZE = 8;
  private static final int FOR_EVER = -1;
  private static final int MSG_TRUNC = 0x20;
  private static final int MSG_DONTWAIT = 0x40;
  private static final int MSG_NOSIGNAL = 0x4000;
  private static final int READ_SIZE = 2048;

  private final Libc libc;
  private final int socket;
  private final int closing;
  private final AtomicBoolean open = new AtomicBoolean(true);
  private final byte[] incoming = new byte[READ_SIZE];

  /** Calls share it, so that none can meet a descriptor whose number has gone to another file. */
  private final ReadWriteLock descriptors = new ReentrantReadWriteLock();

  private boolean warned;

  PacketSocket(Libc libc, int socket, int closing) {
    this.libc = libc;
    this.socket = socket;
    this.closing = closing;
  }

  @Override
  public int read(ByteBuffer to) throws IOException {
    int room = Math.min(to.remaining(), incoming.length);
    while (true) {
      // With MSG_TRUNC, the result is the packet's true length.
      int length =
          whenReady(
              POLLIN,
              () -> libc.recv(socket, incoming, new NativeLong(room), MSG_DONTWAIT | MSG_TRUNC));
      if (length == 0) {
        throw new IOException(REMOVED);
      }
      if (length <= room && Packets.isWhole(incoming, length)) {
        Packets.limitAclLength(incoming, length);
        to.put(incoming, 0, length);
        return length;
      }
      LOG.log(
          warned ? Level.DEBUG : Level.WARNING,
          "dropped a malformed packet of " + length + " bytes from the adapter");
      warned = true;
    }
  }

  @Override
  public int write(ByteBuffer from) throws IOException {
    byte[] packet = new byte[from.remaining()];
    from.get(packet);
    return whenReady(
        POLLOUT,
        () ->
            libc.send(socket, packet, new NativeLong(packet.length), MSG_DONTWAIT | MSG_NOSIGNAL));
  }

  @Override
  public boolean isOpen() {
    return open.get();
  }

  /** Returns when the kernel has the adapter back. */
  @Override
  public void close() {
    if (open.getAndSet(false)) {
      libc.write(closing, new long[] {1}, new NativeLong(Long.BYTES));
      descriptors.writeLock().lock();
      try {
        libc.close(socket);
        libc.close(closing);
      } finally {
        descriptors.writeLock().unlock();
      }
    }
  }

  private int whenReady(short event, Supplier<NativeLong> call) throws IOException {
    descriptors.readLock().lock();
    try {
      while (open.get()) {
        try {
          libc.poll(pollEntries(event), new NativeLong(2), FOR_EVER);
          if (open.get()) {
            return call.get().intValue();
          }
        } catch (LastErrorException e) {
          if (e.getErrorCode() != Errno.EINTR && e.getErrorCode() != Errno.EAGAIN) {
            throw new IOException(explain(e), e);
          }
        }
      }
      throw new ClosedChannelException();
    } finally {
      descriptors.readLock().unlock();
    }
  }

  /** Two of {@code struct pollfd}: a descriptor, the events wanted, and those that came. */
  private byte[] pollEntries(short event) {
    return ByteBuffer.allocate(2 * POLL_ENTRY_SIZE)
        .order(ByteOrder.nativeOrder())
        .putInt(socket)
        .putShort(event)
        .putShort((short) 0)
        .putInt(closing)
        .putShort(POLLIN)
        .array();
  }

  private static String explain(LastErrorException failure) {
    return switch (failure.getErrorCode()) {
      // Older kernels unbind the socket as well, and then refuse a write with EBADFD.
      case Errno.EPIPE, Errno.EBADFD -> REMOVED;
      case Errno.ENETDOWN -> "the kernel took the adapter down; 'dmesg' may say why";
      default -> "system error " + failure.getMessage() + "; 'dmesg' may say more";
    };
  }
}
