package bt.api.serial;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Watchable;
import bt.api.Watchers;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A stream of bytes each way between an application and a device. Its buffers are here and not in
 * the profile, so nothing is lost while the profile is replaced. Safe on any thread.
 *
 * <p>A stream that waits throws {@link InterruptedIOException} when its thread is interrupted; the
 * connection stays usable. Closing either stream closes the connection, as RFCOMM cannot close one
 * direction alone.
 */
public final class SerialConnection implements Closeable, Watchable {
  /** The most bytes that wait to be read. The peer is held back before that. */
  public static final int INPUT_LIMIT = 64 * 1024;

  /** The most bytes that wait to be sent. Then a write waits. */
  public static final int OUTPUT_LIMIT = 16 * 1024;

  private final Address device;
  private final int channel;
  private final boolean incoming;
  private final InputStream input = new Input();
  private final OutputStream output = new Output();
  private final ProfileEnd profileEnd = new ProfileEnd();
  private final Watchers application = new Watchers();
  private final Watchers profile = new Watchers();

  // The lock guards all that follows.
  private final Object lock = new Object();
  private final ByteRing received = new ByteRing(INPUT_LIMIT);
  private final ByteRing written = new ByteRing(OUTPUT_LIMIT);
  private boolean closed;
  private boolean ended;
  private @Nullable BluetoothException failure;

  /**
   * For the profile, and for a test that plays the peer through {@link #profileEnd}. Applications
   * get theirs from {@link SerialPorts} or in {@link SerialServer#accepted}.
   */
  public SerialConnection(Address device, int channel, boolean incoming) {
    this.device = device;
    this.channel = channel;
    this.incoming = incoming;
  }

  /** The peer. */
  public Address device() {
    return device;
  }

  /** The server's RFCOMM channel: ours if the connection is incoming, otherwise the peer's. */
  public int channel() {
    return channel;
  }

  /** Whether the peer began it. */
  public boolean isIncoming() {
    return incoming;
  }

  /**
   * What the peer sends. All that arrived can be read; after it comes the end of the stream if the
   * peer closed, or an {@link IOException} caused by a {@link BluetoothException} if the connection
   * was lost.
   */
  public InputStream input() {
    return input;
  }

  /**
   * What goes to the peer. It is sent without a flush, which only waits until the profile has taken
   * everything. A write throws once the connection is not {@link #isOpen open}.
   */
  public OutputStream output() {
    return output;
  }

  /** False once either side has closed it, or it is lost. There may still be bytes to read. */
  public boolean isOpen() {
    synchronized (lock) {
      return !closed && !ended;
    }
  }

  /**
   * The watcher hears, on another thread, when bytes arrive or leave, and when the connection ends.
   * One that blocks is named in the log, and holds up nothing else.
   */
  @Override
  public Registration watch(Runnable watcher) {
    return application.watch(new DetachedWatcher(watcher));
  }

  /**
   * Returns at once, and drops what has not been read. What was written is sent before the peer is
   * told, unless the peer takes nothing for 30 s.
   */
  @Override
  public void close() {
    synchronized (lock) {
      if (closed) {
        return;
      }
      closed = true;
      received.clear();
      lock.notifyAll();
    }
    profile.changed();
    application.changed();
  }

  /** <b>Not for applications:</b> the end that the profile works. */
  public ProfileEnd profileEnd() {
    return profileEnd;
  }

  /** With the lock held. An outcome that has come counts for more than an interrupt. */
  private void await(BooleanSupplier ready) throws InterruptedIOException {
    while (!ready.getAsBoolean() && isOpen()) {
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("interrupted while waiting for " + device);
      }
      try {
        lock.wait();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private IOException whyNotOpen() {
    if (closed) {
      return new IOException("the connection to " + device + " is closed");
    }
    return failure == null
        ? new IOException(device + " has closed the connection")
        : new IOException(
            "lost the connection to " + device + ": " + failure.getMessage(), failure);
  }

  /**
   * The profile's end of a connection. Nothing here blocks.
   *
   * <p>The profile publishes this as a service and tracks it. So the core tells it of the
   * application's moves, and its successor finds the connection. When the last watcher has gone, no
   * profile is left to serve the connection, and it fails.
   */
  public final class ProfileEnd implements Watchable {
    private final Set<Registration> watches = ConcurrentHashMap.newKeySet();

    private ProfileEnd() {}

    /** The application's end. */
    public SerialConnection connection() {
      return SerialConnection.this;
    }

    /** How many bytes {@link #deliver} would take. */
    public int room() {
      synchronized (lock) {
        return received.room();
      }
    }

    /**
     * Gives the application bytes, or drops them if the connection is not open.
     *
     * @return false, and none is taken, if they do not fit
     */
    public boolean deliver(byte[] bytes) {
      synchronized (lock) {
        if (bytes.length > received.room()) {
          return false;
        }
        if (isOpen()) {
          received.put(bytes, 0, bytes.length);
          lock.notifyAll();
        }
      }
      application.changed();
      return true;
    }

    /** How many bytes wait to be sent. It does not grow once the connection is not open. */
    public int waiting() {
      synchronized (lock) {
        return written.size();
      }
    }

    /** Takes at most this many of the bytes that wait. */
    public byte[] take(int limit) {
      byte[] bytes;
      synchronized (lock) {
        bytes = new byte[Math.min(limit, written.size())];
        written.take(bytes, 0, bytes.length);
        lock.notifyAll();
      }
      application.changed();
      return bytes;
    }

    /** The connection has ended in good order. Only the first end or failure counts. */
    public void end() {
      finish(null);
    }

    /** The connection is lost. Only the first end or failure counts. */
    public void fail(BluetoothException cause) {
      // Its stack trace would keep the profile's classes loaded for as long as this is kept.
      finish(new Loss(cause));
    }

    /** The watcher hears when the application reads, writes or closes. */
    @Override
    public Registration watch(Runnable watcher) {
      Registration watch = profile.watch(watcher);
      watches.add(watch);
      return () -> {
        if (watches.remove(watch)) {
          watch.close();
          if (watches.isEmpty()) {
            fail(new BluetoothException(Reason.NOT_READY, "the serial port profile has stopped"));
          }
        }
      };
    }

    private void finish(@Nullable BluetoothException cause) {
      synchronized (lock) {
        if (ended) {
          return;
        }
        ended = true;
        failure = cause;
        lock.notifyAll();
      }
      application.changed();
    }
  }

  /** A failure without a stack trace. */
  private static final class Loss extends BluetoothException {
    private static final long serialVersionUID = 1L;

    Loss(BluetoothException original) {
      super(original.reason(), String.valueOf(original.getMessage()));
    }

    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }
  }

  private final class Input extends InputStream {
    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      Objects.checkFromIndexSize(offset, length, into.length);
      if (length == 0) {
        return 0;
      }
      int count;
      synchronized (lock) {
        await(() -> received.size() > 0);
        count = received.take(into, offset, length);
        if (count == 0) {
          if (closed || failure != null) {
            throw whyNotOpen();
          }
          return -1;
        }
      }
      profile.changed();
      return count;
    }

    @Override
    public int available() {
      synchronized (lock) {
        return received.size();
      }
    }

    @Override
    public void close() {
      SerialConnection.this.close();
    }
  }

  private final class Output extends OutputStream {
    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] from, int offset, int length) throws IOException {
      Objects.checkFromIndexSize(offset, length, from.length);
      int done = 0;
      try {
        while (done < length) {
          done += writeSome(from, offset + done, length - done);
          profile.changed();
        }
      } catch (InterruptedIOException e) {
        e.bytesTransferred = done;
        throw e;
      }
    }

    @Override
    public void flush() throws IOException {
      synchronized (lock) {
        await(() -> written.size() == 0);
        if (written.size() > 0) {
          throw whyNotOpen();
        }
      }
    }

    @Override
    public void close() {
      SerialConnection.this.close();
    }

    private int writeSome(byte[] from, int offset, int length) throws IOException {
      synchronized (lock) {
        await(() -> written.room() > 0);
        if (!isOpen()) {
          throw whyNotOpen();
        }
        return written.put(from, offset, length);
      }
    }
  }
}
