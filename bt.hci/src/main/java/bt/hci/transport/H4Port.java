package bt.hci.transport;

import bt.api.BluetoothException;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.EnumSet;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** H4 over any blocking byte channel, with one thread that reads and one that writes. */
public final class H4Port implements HciPort {
  /** Far more than flow control lets a host send, so it fills only if the other end is stuck. */
  private static final int QUEUE_LIMIT = 4096;

  private static final int READ_SIZE = 4096;

  private final String name;
  private final ByteChannel channel;
  private final Receiver receiver;
  private final BlockingQueue<HciPacket> outgoing = new LinkedBlockingQueue<>(QUEUE_LIMIT);
  private final AtomicBoolean open = new AtomicBoolean(true);
  private final Thread writer;

  private H4Port(String name, ByteChannel channel, Receiver receiver) {
    this.name = name;
    this.channel = channel;
    this.receiver = receiver;
    this.writer = daemon("bt-h4-write", this::write);
  }

  /**
   * The host's end. Closing the channel must release a thread that is blocked in it.
   *
   * @param name how errors call the other end
   */
  public static HciPort toController(String name, ByteChannel channel, Receiver receiver) {
    return new H4Port(name, channel, receiver).start(HciPacket.Type.COMMAND);
  }

  /** The controller's end, by the same rules as {@link #toController}. */
  public static HciPort toHost(String name, ByteChannel channel, Receiver receiver) {
    return new H4Port(name, channel, receiver).start(HciPacket.Type.EVENT);
  }

  @Override
  public void send(HciPacket packet) {
    if (open.get() && !outgoing.offer(packet)) {
      fail("it has stopped reading");
    }
  }

  @Override
  public void close() {
    if (open.getAndSet(false)) {
      release();
    }
  }

  private HciPort start(HciPacket.Type neverReceived) {
    H4Framer framer = new H4Framer(EnumSet.complementOf(EnumSet.of(neverReceived)), this::deliver);
    writer.start();
    daemon("bt-h4-read", () -> read(framer)).start();
    return this;
  }

  private void deliver(HciPacket packet) {
    if (open.get()) {
      receiver.received(packet);
    }
  }

  private void read(H4Framer framer) {
    ByteBuffer buffer = ByteBuffer.allocate(READ_SIZE);
    try {
      while (open.get() && channel.read(buffer.clear()) >= 0) {
        framer.accept(buffer.flip());
      }
      fail("the other end closed it");
    } catch (IOException e) {
      fail(BluetoothException.from(e).getMessage());
    }
  }

  private void write() {
    try {
      while (open.get()) {
        ByteBuffer frame = H4Framer.frame(outgoing.take());
        while (frame.hasRemaining()) {
          channel.write(frame);
        }
      }
    } catch (IOException e) {
      fail(BluetoothException.from(e).getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void fail(@Nullable String cause) {
    if (open.getAndSet(false)) {
      receiver.lost(new IOException("lost " + name + ": " + cause));
      release();
    }
  }

  private void release() {
    writer.interrupt();
    // Closing a serial port can block while it drains.
    daemon("bt-h4-close", this::closeChannel).start();
  }

  private void closeChannel() {
    try {
      channel.close();
    } catch (IOException e) {
      System.getLogger(H4Port.class.getName()).log(Level.DEBUG, "cannot close " + name, e);
    }
  }

  private static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
