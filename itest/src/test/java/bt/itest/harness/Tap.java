package bt.itest.harness;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import bt.testkit.Await;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Sits between a host and its controller: watches packets, or loses or alters chosen ones. */
public final class Tap {
  private final List<HciPacket> sent = new ArrayList<>();
  private final AtomicInteger swallowed = new AtomicInteger();
  private volatile Predicate<HciPacket> lost = packet -> false;
  private volatile CompletableFuture<Void> reading = completedFuture(null);
  private volatile UnaryOperator<HciPacket> alteration = UnaryOperator.identity();
  private volatile boolean keeping = true;
  private volatile boolean open;

  /** From now on, loses the packets that match, in either direction. */
  public void swallow(Predicate<HciPacket> packets) {
    swallowed.set(0);
    lost = packets;
  }

  public void swallowNothing() {
    swallow(packet -> false);
  }

  public void awaitSwallowed() {
    Await.until("the tap has swallowed a packet", () -> swallowed.get() > 0);
  }

  /** From now on, the host gets what this makes of each packet from its controller. */
  public void alter(UnaryOperator<HciPacket> alteration) {
    this.alteration = alteration;
  }

  /** Adds no more to {@link #sent}, for a test that measures the heap. */
  public void keepNothing() {
    keeping = false;
  }

  /** Makes the host take nothing more from its controller, as one that hangs. */
  public void stopReading() {
    reading = new CompletableFuture<>();
  }

  public void resumeReading() {
    reading.complete(null);
  }

  /** All that the host has sent, in order. */
  public List<HciPacket> sent() {
    synchronized (sent) {
      return List.copyOf(sent);
    }
  }

  /** How many packets the host has sent. */
  public int count() {
    synchronized (sent) {
      return sent.size();
    }
  }

  /** Whether the host holds the controller. */
  public boolean isOpen() {
    return open;
  }

  HciPort open(Transport radio, String spec, HciPort.Receiver host) throws IOException {
    HciPort controller = radio.open(spec, new ToHost(host));
    open = true;
    return new ToController(controller);
  }

  /** Gets out of the way, so that the adapter can turn off. */
  void close() {
    swallowNothing();
    resumeReading();
  }

  private boolean passes(HciPacket packet) {
    boolean lose = lost.test(packet);
    if (lose) {
      swallowed.incrementAndGet();
    }
    return !lose;
  }

  private final class ToController implements HciPort {
    private final HciPort controller;

    ToController(HciPort controller) {
      this.controller = controller;
    }

    @Override
    public void send(HciPacket packet) {
      synchronized (sent) {
        if (keeping) {
          sent.add(packet);
        }
      }
      if (passes(packet)) {
        controller.send(packet);
      }
    }

    @Override
    public void close() {
      controller.close();
      open = false;
    }
  }

  private final class ToHost implements HciPort.Receiver {
    private final HciPort.Receiver host;

    ToHost(HciPort.Receiver host) {
      this.host = host;
    }

    @Override
    public void received(HciPacket packet) {
      reading.join();
      if (passes(packet)) {
        deliver(alteration.apply(packet));
      }
    }

    @Override
    public synchronized void lost(IOException cause) {
      host.lost(cause);
    }

    private synchronized void deliver(HciPacket packet) {
      host.received(packet);
    }
  }
}
