package bt.hci.transport;

import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.SocketChannel;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** H4 over any blocking byte channel, with one thread that reads and one that writes. */
public final class H4Port implements HciPort {
  private static final String THREADS = "bt-h4";
  private static final int BATCH_BYTES = 8192;

  private final Wire wire;
  private final H4Framer framer;
  private final Optional<Uart> uart;
  private final BlockingQueue<HciPacket> outgoing = new LinkedBlockingQueue<>(Wire.QUEUE_LIMIT);

  private H4Port(Wire wire, H4Framer framer, Optional<Uart> uart) {
    this.wire = wire;
    this.framer = framer;
    this.uart = uart;
  }

  /**
   * The host's end. Closing the channel must release a thread that is blocked in it.
   *
   * @param name how errors call the other end
   */
  public static HciPort toController(String name, ByteChannel channel, Receiver receiver) {
    return reliable(name, channel, receiver, HciPacket.Type.COMMAND);
  }

  /** The host's end of a serial line, on which bytes may be lost or stray ones come. */
  public static HciPort toController(
      String name, ByteChannel channel, Uart uart, Receiver receiver) {
    Wire wire = new Wire(name, channel, receiver, THREADS);
    String why = "bytes were lost on the line; wire up RTS/CTS, or lower the baud rate";
    H4Framer framer = H4Framer.onUart(System::nanoTime, wire::deliver, () -> wire.fail(why));
    return new H4Port(wire, framer, Optional.of(uart)).start(0);
  }

  /** The controller's end, by the same rules as the host's. */
  public static HciPort toHost(String name, ByteChannel channel, Receiver receiver) {
    return reliable(name, channel, receiver, HciPacket.Type.EVENT);
  }

  @Override
  public void send(HciPacket packet) {
    framer.sending(packet);
    if (!outgoing.offer(packet)) {
      wire.fail("it has stopped reading");
    }
  }

  @Override
  public Optional<Uart> uart() {
    return uart;
  }

  @Override
  public void close() {
    wire.close();
  }

  private static HciPort reliable(
      String name, ByteChannel channel, Receiver receiver, HciPacket.Type neverReceived) {
    Wire wire = new Wire(name, channel, receiver, THREADS);
    // Only a stream may have several packets in a write. Linux's user channel takes one.
    return new H4Port(wire, H4Framer.reliable(neverReceived, wire::deliver), Optional.empty())
        .start(channel instanceof SocketChannel ? BATCH_BYTES : 0);
  }

  private HciPort start(int batchBytes) {
    ByteBuffer batch = ByteBuffer.allocate(batchBytes);
    wire.start(framer::accept, () -> takeWaiting(batch.clear()));
    return this;
  }

  /** Waits for a packet, and gives it with as many more as are there and fit. */
  private ByteBuffer takeWaiting(ByteBuffer batch) throws InterruptedException {
    HciPacket packet = outgoing.take();
    if (!fits(packet, batch)) {
      return H4Framer.frame(packet);
    }
    while (packet != null) {
      batch.put((byte) packet.type().indicator()).put(packet.bytes());
      HciPacket next = outgoing.peek();
      packet = next != null && fits(next, batch) ? outgoing.remove() : null;
    }
    return batch.flip();
  }

  private static boolean fits(HciPacket packet, ByteBuffer batch) {
    return 1 + packet.bytes().length <= batch.remaining();
  }
}
