package bt.hci.transport;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * H5, the three-wire protocol, over any blocking byte channel. Damaged and lost frames are sent
 * again. Packets wait until the link is set up.
 */
public final class H5Port implements HciPort {
  /** Three of the longest packets (Core 5.4, Vol 4, Part D, 12.1), at 11 bits a byte. */
  private static final long RESEND_BITS = 3L * H5Frame.LONGEST_PAYLOAD * 11;

  /** USB bridges hold bytes back for a while, however fast the line is. */
  private static final long SOONEST_RESEND_MILLIS = 50;

  /** What Linux waits at every rate. */
  private static final long LATEST_RESEND_MILLIS = 250;

  private final Wire wire;
  private final Optional<Uart> uart;
  private final Slip slip = new Slip(H5Frame.LONGEST);

  /** Also the lock, on which the writer waits. */
  private final H5Link link;

  private H5Port(Wire wire, H5Link.Role role, Optional<Uart> uart) {
    this.wire = wire;
    this.uart = uart;
    long millis = uart.map(line -> RESEND_BITS * 1000 / line.baud()).orElse(0L);
    Duration resend =
        Duration.ofMillis(Math.max(SOONEST_RESEND_MILLIS, Math.min(LATEST_RESEND_MILLIS, millis)));
    link = new H5Link(role, resend, System::nanoTime);
  }

  /**
   * The host's end. It is lost if the controller restarts, or acknowledges nothing for 5 s. Closing
   * the channel must release a thread that is blocked in it.
   *
   * @param name how errors call the other end
   */
  public static HciPort toController(
      String name, ByteChannel channel, Uart uart, Receiver receiver) {
    return start(name, channel, receiver, H5Link.Role.HOST, Optional.of(uart));
  }

  /** The controller's end. When a host sets the link up anew, packets for the last are dropped. */
  public static HciPort toHost(String name, ByteChannel channel, Receiver receiver) {
    return start(name, channel, receiver, H5Link.Role.CONTROLLER, Optional.empty());
  }

  @Override
  public void send(HciPacket packet) {
    try {
      synchronized (link) {
        link.send(packet);
        link.notifyAll();
      }
    } catch (IOException e) {
      wire.fail(e.getMessage());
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

  private static HciPort start(
      String name, ByteChannel channel, Receiver receiver, H5Link.Role role, Optional<Uart> uart) {
    H5Port port = new H5Port(new Wire(name, channel, receiver, "bt-h5"), role, uart);
    port.wire.start(port::accept, port::take);
    return port;
  }

  private void accept(ByteBuffer bytes) throws IOException {
    for (byte[] content = slip.next(bytes); content != null; content = slip.next(bytes)) {
      H5Frame frame = H5Frame.parse(content);
      HciPacket packet = frame == null ? null : receive(frame);
      if (packet != null) {
        wire.deliver(packet);
      }
    }
  }

  private @Nullable HciPacket receive(H5Frame frame) throws IOException {
    synchronized (link) {
      link.notifyAll();
      return link.receive(frame);
    }
  }

  private ByteBuffer take() throws IOException, InterruptedException {
    H5Frame frame;
    synchronized (link) {
      while ((frame = link.next()) == null) {
        TimeUnit.NANOSECONDS.timedWait(link, link.nanosUntilDue());
      }
    }
    return Slip.encode(frame.toBytes());
  }
}
