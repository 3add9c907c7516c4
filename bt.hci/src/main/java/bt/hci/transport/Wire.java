package bt.hci.transport;

import bt.api.BluetoothException;
import bt.api.Threads;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A blocking byte channel with one thread that reads and one that writes. */
final class Wire {
  /** Far more than flow control lets either end send, so it fills only if the other is stuck. */
  static final int QUEUE_LIMIT = 4096;

  private static final int READ_SIZE = 4096;

  /** Takes what was read. Throwing ends the wire, with that message. */
  interface Input {
    void accept(ByteBuffer bytes) throws IOException;
  }

  /** Waits for something to write. Throwing ends the wire, with that message. */
  interface Output {
    ByteBuffer take() throws IOException, InterruptedException;
  }

  private final String name;
  private final ByteChannel channel;
  private final HciPort.Receiver receiver;
  private final String threadPrefix;
  private final AtomicBoolean open = new AtomicBoolean(true);
  private volatile @Nullable Thread writer;

  Wire(String name, ByteChannel channel, HciPort.Receiver receiver, String threadPrefix) {
    this.name = name;
    this.channel = channel;
    this.receiver = receiver;
    this.threadPrefix = threadPrefix;
  }

  void start(Input input, Output output) {
    writer = Threads.start(threadPrefix + "-write", () -> write(output));
    Threads.start(threadPrefix + "-read", () -> read(input));
  }

  void deliver(HciPacket packet) {
    if (open.get()) {
      receiver.received(packet);
    }
  }

  void fail(@Nullable String cause) {
    if (open.getAndSet(false)) {
      receiver.lost(new IOException("lost " + name + ": " + cause));
      release();
    }
  }

  void close() {
    if (open.getAndSet(false)) {
      release();
    }
  }

  private void read(Input input) {
    ByteBuffer buffer = ByteBuffer.allocate(READ_SIZE);
    try {
      while (open.get() && channel.read(buffer.clear()) >= 0) {
        input.accept(buffer.flip());
      }
      fail("the other end closed it");
    } catch (IOException | RuntimeException e) {
      fail(BluetoothException.from(e).getMessage());
    }
  }

  private void write(Output output) {
    try {
      while (open.get()) {
        ByteBuffer bytes = output.take();
        while (bytes.hasRemaining()) {
          channel.write(bytes);
        }
      }
    } catch (IOException | RuntimeException e) {
      fail(BluetoothException.from(e).getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void release() {
    Thread writing = writer;
    if (writing != null) {
      writing.interrupt();
    }
    // Closing a serial port can block while it drains.
    Threads.start(threadPrefix + "-close", this::closeChannel);
  }

  private void closeChannel() {
    try {
      channel.close();
    } catch (IOException e) {
      System.getLogger(Wire.class.getName())
          .log(System.Logger.Level.DEBUG, "cannot close " + name, e);
    }
  }
}
